/* Turns reported calls into statements. */
#include "adapters/recorder/recorder.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The trace format's limits on one statement. */
#define MAX_REPEAT 1000000
#define MAX_SECONDS 60
/* A longer pause is a host's mistake, and could fill a disk with waits. */
#define MAX_PAUSE_STATEMENTS (7 * 24 * 60)

static const char cannot_write[] = "the trace could not be written in full";

static uint32_t low_bits(uint32_t count) {
    return count < 32 ? (1U << count) - 1 : UINT32_MAX;
}

static const ferry_register *register_at(const ferry_device *device, uint32_t address,
                                         uint32_t excluding_flags) {
    for (uint32_t i = 0; i < device->register_count; i++) {
        const ferry_register *r = &device->registers[i];
        if (address - r->address < r->size && !(r->flags & excluding_flags)) {
            return r;
        }
    }
    return NULL;
}

/* What the registers under an access have to say about it. */
typedef struct access_traits {
    bool stray; /* it may be outside the device; a trace allows the mark on any access */
    bool acts;
    uint32_t mask;
} access_traits;

static access_traits traits_of(const ferry_device *device, uint32_t address, uint32_t width,
                               uint32_t excluding_flags) {
    access_traits traits = {.stray = true, .mask = low_bits(width)};
    uint32_t bytes = width / 8;
    for (uint32_t i = 0; i < bytes; i++) {
        const ferry_register *r =
            register_at(device, (address & ~(bytes - 1)) + i, excluding_flags);
        if (r) {
            traits.stray = traits.stray && r->when;
            traits.acts = traits.acts || (r->flags & FERRY_REGISTER_READ_ACTS);
            traits.mask &= ~(r->shared_bits << 8 * (device->big_endian ? bytes - 1 - i : i));
        }
    }
    return traits;
}

static void print_access(ferry_recorder *recorder, char kind, bool stray, uint32_t port,
                         uint32_t address, uint32_t width) {
    const ferry_device *device = recorder->description;
    fprintf(recorder->file, "%s%s%s%c%" PRIu32 " %08" PRIX32, stray ? "stray " : "",
            device->port_count ? device->ports[port] : "", device->port_count ? " " : "", kind,
            width, address);
}

static void print_value(ferry_recorder *recorder, const char *before, uint32_t width,
                        uint32_t value) {
    fprintf(recorder->file, "%s%0*" PRIX32, before, (int)(width + 3) / 4, value & low_bits(width));
}

static void end_line(ferry_recorder *recorder) {
    if (fputc('\n', recorder->file) == EOF || ferror(recorder->file)) {
        recorder->error = cannot_write;
    }
}

static void print_run(ferry_recorder *recorder, const recorder_run *run) {
    uint32_t mask = low_bits(run->width);
    if (run->count > 1) {
        fprintf(recorder->file, "repeat %" PRIu32 " ", run->count);
    }
    if (run->output) {
        fprintf(recorder->file, "get %s", run->output->name);
        if (run->output->kind == FERRY_OUTPUT_MEMORY) {
            print_value(recorder, " ", 32, run->address);
        }
    } else {
        access_traits traits =
            traits_of(recorder->description, run->address, run->width, FERRY_REGISTER_NO_READ);
        print_access(recorder, 'r', traits.stray, run->port, run->address, run->width);
        mask = traits.mask;
    }
    print_value(recorder, " = ", run->width, run->value & mask);
    if (mask != low_bits(run->width)) {
        print_value(recorder, "/", run->width, mask);
    }
    end_line(recorder);
}

static void print_runs(ferry_recorder *recorder) {
    for (uint32_t i = 0; i < recorder->run_count; i++) {
        print_run(recorder, &recorder->runs[i]);
    }
    recorder->run_count = 0;
}

void ferry_recorder_fail(ferry_recorder *recorder, ferry_error error) {
    if (!recorder->error) {
        print_runs(recorder);
        fprintf(recorder->file, "# The recording stops here: %s\n", error);
        recorder->error = error;
    }
}

static bool require(ferry_recorder *recorder, bool condition, ferry_error otherwise) {
    if (!condition) {
        ferry_recorder_fail(recorder, otherwise);
    }
    return !recorder->error;
}

ferry_time ferry_recorder_clock(ferry_recorder *recorder, ferry_time now) {
    now = recorder_time_or_zero(now);
    recorder->latest = now > recorder->latest ? now : recorder->latest;
    return recorder->latest;
}

/* Brings the trace up to `now`, and says whether to go on recording. */
static bool reach(ferry_recorder *recorder, ferry_time now) {
    const ferry_device *device = recorder->description;
    ferry_recorder_clock(recorder, now);
    if (!require(recorder, recorder->started, "a call came before ferry_recorder_start") ||
        !device->advance || recorder->latest == recorder->written) {
        return !recorder->error;
    }
    print_runs(recorder);
    ferry_time longest = (ferry_time)device->clock_cycles * MAX_SECONDS / device->clock_seconds;
    ferry_time pause = recorder->latest - recorder->written;
    require(recorder, pause / MAX_PAUSE_STATEMENTS <= longest, "the clock jumped by over a week");
    while (pause != 0 && !recorder->error) {
        ferry_time step = pause < longest ? pause : longest;
        fprintf(recorder->file, "wait %" PRIu64, step);
        end_line(recorder);
        pause -= step;
    }
    recorder->written = recorder->latest;
    return !recorder->error;
}

static bool is_same_place(const recorder_run *a, const recorder_run *b) {
    return a->output == b->output && a->port == b->port && a->address == b->address &&
           a->width == b->width;
}

/* Folds a read or a get into a run of equal ones. Those that change nothing may be reordered to do
 * so. One that changes the device folds only into the run just before it. */
static void observe(ferry_recorder *recorder, recorder_run seen, bool acts) {
    bool must_print = acts || recorder->run_acts || recorder->run_count == RECORDER_MAX_RUNS;
    for (uint32_t i = 0; i < recorder->run_count; i++) {
        recorder_run *run = &recorder->runs[i];
        if (is_same_place(run, &seen)) {
            if (run->value == seen.value && run->count < MAX_REPEAT) {
                run->count++;
                return;
            }
            must_print = true;
        }
    }
    if (must_print) {
        print_runs(recorder);
    }
    recorder->runs[recorder->run_count++] = seen;
    recorder->run_acts = acts;
}

static bool reach_access(ferry_recorder *recorder, ferry_time now, uint32_t port, uint32_t width) {
    return require(recorder, width == 8 || width == 16 || width == 32,
                   "an access's width is not 8, 16 or 32 bits") &&
           require(recorder, port == 0 || port < recorder->description->port_count,
                   "an access came from a port that the device has not got") &&
           reach(recorder, now);
}

void ferry_recorder_read(ferry_recorder *recorder, ferry_time now, uint32_t port, uint32_t address,
                         uint32_t width, uint32_t value) {
    if (reach_access(recorder, now, port, width)) {
        bool acts = traits_of(recorder->description, address, width, FERRY_REGISTER_NO_READ).acts;
        observe(recorder, (recorder_run){NULL, port, address, width, value, 1}, acts);
    }
}

void ferry_recorder_write(ferry_recorder *recorder, ferry_time now, uint32_t port, uint32_t address,
                          uint32_t width, uint32_t value) {
    if (reach_access(recorder, now, port, width)) {
        print_runs(recorder);
        bool stray =
            traits_of(recorder->description, address, width, FERRY_REGISTER_NO_WRITE).stray;
        print_access(recorder, 'w', stray, port, address, width);
        print_value(recorder, " ", width, value);
        end_line(recorder);
    }
}

void ferry_recorder_set(ferry_recorder *recorder, ferry_time now, const char *input,
                        const uint32_t *values, uint32_t value_count) {
    bool known = false;
    for (uint32_t i = 0; i < recorder->description->input_count; i++) {
        known = known || strcmp(recorder->description->inputs[i].name, input) == 0;
    }
    if (require(recorder, known, "the device has no input of that name") && reach(recorder, now)) {
        print_runs(recorder);
        fprintf(recorder->file, "set %s", input);
        for (uint32_t i = 0; i < value_count; i++) {
            fprintf(recorder->file, " %" PRIX32, values[i]);
        }
        end_line(recorder);
    }
}

void ferry_recorder_get(ferry_recorder *recorder, ferry_time now, const char *output,
                        uint32_t offset, uint32_t value) {
    for (uint32_t i = 0; i < recorder->description->output_count; i++) {
        const ferry_output *found = &recorder->description->outputs[i];
        if (strcmp(found->name, output) == 0) {
            /* Getting pulses clears them, unless there were none. */
            if (reach(recorder, now)) {
                observe(recorder,
                        (recorder_run){found, 0, offset, found->bits ? found->bits : 32, value, 1},
                        found->kind == FERRY_OUTPUT_PULSES && value != 0);
            }
            return;
        }
    }
    ferry_recorder_fail(recorder, "the device has no output of that name");
}

void ferry_recorder_reset(ferry_recorder *recorder, ferry_time now) {
    now = recorder_time_or_zero(now);
    if (reach(recorder, now)) {
        print_runs(recorder);
        fputs(now < recorder->latest
                  ? "reset # the host's clock went back here; the trace's runs on"
                  : "reset",
              recorder->file);
        end_line(recorder);
    }
    recorder->latest = recorder->written = now;
}

static ferry_error check_setting(const ferry_option *option, const ferry_setting *setting,
                                 const char *data_name) {
    if (option->kind == FERRY_OPTION_CHOICE && setting->number >= option->choice_count) {
        return "a setting is not one of its option's choices";
    }
    if (option->kind == FERRY_OPTION_DATA && setting->data &&
        (!data_name || !*data_name || strpbrk(data_name, "\"\r\n"))) {
        return "a data option needs a name for the trace, with no quote or line break in it";
    }
    return NULL;
}

static void print_setting(FILE *file, const ferry_option *option, const ferry_setting *setting,
                          const char *data_name) {
    if (option->kind == FERRY_OPTION_CHOICE) {
        /* Print the default choice too: another implementation's need not be ferry's. */
        fprintf(file, " %s=%s", option->name, option->choices[setting->number]);
    } else if (option->kind == FERRY_OPTION_NUMBER && setting->number != 0) {
        fprintf(file, " %s=%" PRIX32, option->name, setting->number);
    } else if (option->kind == FERRY_OPTION_DATA && setting->data) {
        fprintf(file, " %s=\"%s\"", option->name, data_name);
    }
}

void ferry_recorder_start_as(ferry_recorder *recorder, const ferry_device *device,
                             const ferry_setting *settings, const char *const *data_names) {
    recorder->latest = recorder->written = 0;
    uint32_t count = settings ? device->option_count : 0;
    for (uint32_t i = 0; i < count; i++) {
        ferry_error error =
            check_setting(&device->options[i], &settings[i], data_names ? data_names[i] : NULL);
        require(recorder, !error, error);
    }
    if (recorder->error) {
        return;
    }
    print_runs(recorder);
    fprintf(recorder->file, "device %s", recorder->description->name);
    for (uint32_t i = 0; i < count; i++) {
        print_setting(recorder->file, &device->options[i], &settings[i],
                      data_names ? data_names[i] : "");
    }
    end_line(recorder);
    recorder->started = true;
}

void ferry_recorder_start(ferry_recorder *recorder, const ferry_setting *settings,
                          const char *const *data_names) {
    ferry_recorder_start_as(recorder, recorder->description, settings, data_names);
}

ferry_recorder *ferry_recorder_open(FILE *file, const ferry_device *description) {
    ferry_recorder *recorder = malloc(sizeof *recorder);
    if (recorder) {
        *recorder = (ferry_recorder){.file = file, .description = description};
        if (!file) {
            recorder->error = "there is no file to write the trace to";
        }
        require(recorder,
                !description->advance || (description->clock_cycles && description->clock_seconds),
                "the description has no clock; use ferry's own device of that kind");
    }
    return recorder;
}

ferry_error ferry_recorder_close(ferry_recorder *recorder) {
    if (!recorder->error) {
        print_runs(recorder);
    }
    bool flushed = recorder->file && fflush(recorder->file) == 0;
    ferry_error error = recorder->error ? recorder->error : flushed ? NULL : cannot_write;
    free(recorder);
    return error;
}
