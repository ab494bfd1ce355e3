/* The devices that the fuzzing side knows, by their folders, in the order of plugin/builtin.c.
 * Stored fuzzer inputs count in that order, so a new device goes last. A device's name is its
 * folder's, with hyphens for underscores.
 *
 * C defines DEVICE and includes this file. Bazel and the scripts read the lines that start with
 * DEVICE. The second word is ROM if the folder has a rom/, and otherwise NO_ROM. */
DEVICE(nds_ipc, ROM)
DEVICE(nds_card, ROM)
DEVICE(gc_pi, ROM)
DEVICE(ql_ipc, ROM)
