// Runs the example's runner on a plugin's device, and prints the results as JSON.
//
//   node bridge.mjs ADDON PLUGIN FOLDER SETTINGS
//
// SETTINGS is JSON. There is one run for each of `faults`, which are values for FERRY_FAULTS.
// `lacks` lists needs to go without, and `instead` is as in the runner.
import {Buffer} from "node:buffer";
import {readFileSync} from "node:fs";
import {createRequire} from "node:module";
import {join} from "node:path";
import process from "node:process";

import {runVectors} from "../../../examples/javascript/runner.mjs";

const [addon, plugin, folder, settings] = process.argv.slice(2);
const {faults, lacks = [], instead} = JSON.parse(settings);
const call = createRequire(import.meta.url)(addon);
const [OPEN, OPTION, INIT, READ, WRITE, GET, SET, ADVANCE, RESET, SAVE, LOAD] = Array(11).keys();

// The plugins' lists are in the order of ferry's own, and so of the file's.
const described = JSON.parse(readFileSync(join(folder, "corpus.json"), "utf8"));
const indexes = (list) => new Map(list.map(({name}, index) => [name, index]));
const inputs = indexes(described.inputs);
const outputs = indexes(described.outputs);

class Bridged {
    static instead = instead;
    static has = [
        ...described.options.flatMap(({name, choices}) => [
            `option ${name}`, ...choices.map((choice) => `option ${name}=${choice}`)]),
        ...described.inputs.map(({name}) => `input ${name}`),
        ...described.outputs.map(({name}) => `output ${name}`),
        "reset", "saving", "timing",
    ].filter((need) => !lacks.includes(need));

    constructor(options, memory) {
        this.borrowed = [options, memory];
        described.options.forEach(({name, kind, choices}, index) => {
            const value = options[name];
            const number = kind === "choice" && value ? choices.indexOf(value) : value ?? 0;
            call(OPTION, 0, kind === "data" ? value : null, index, kind === "data" ? 0 : number);
        });
        call(INIT, 0, memory);
    }

    read(now, port, address, width) {
        return call(READ, now, null, port, address, width);
    }

    write(now, port, address, width, value) {
        call(WRITE, now, null, port, address, width, value);
    }

    get(now, output, offset) {
        return call(GET, now, null, outputs.get(output), offset);
    }

    set(now, input, values) {
        call(SET, now, Uint32Array.from(values), inputs.get(input));
    }

    advance(now) {
        return call(ADVANCE, now, null);
    }

    reset(now) {
        call(RESET, now, null);
    }

    save() {
        const state = new Uint8Array(call(SAVE, 0, null));
        call(SAVE, 0, state);
        return state;
    }

    load(state) {
        call(LOAD, 0, state);
    }
}

function run(switches) {
    process.env.FERRY_FAULTS = switches;
    call(OPEN, 0, Buffer.from(`${plugin}\0`));
    const {tests, verdicts} = runVectors(folder, Bridged);
    return {
        tests: Object.fromEntries(tests.map(({test, result}) => [test.name, result])),
        rules: Object.fromEntries(verdicts.map(({name, verdict}) => [name, verdict])),
    };
}

process.stdout.write(JSON.stringify(faults.map(run)));
