#include "fuzz/cli/vcd.h"

#include "ferry/ferry.h"
#include "fuzz/cli/cli.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/cli/timeline.h"
#include "fuzz/system/streams.h"
#include "fuzz/trace/description.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef enum signal_kind {
    SIGNAL_CASE,
    SIGNAL_REGISTER,
    SIGNAL_WRITTEN,
    SIGNAL_OUTPUT
} signal_kind;

typedef struct wave {
    const ferry_device *device;
    signal_kind kind;
    uint32_t port;
    uint32_t index; /* of the register or the output */
    uint32_t bits;
    bool known;
    uint32_t value;
} wave;

/* The header lists every wave, but a later case may bring another device, so changes wait in a
 * temporary file. */
struct vcd_writer {
    output_file file;
    FILE *changes;
    text header;
    timeline time;
    uint64_t stamp; /* the next that is free */
    bool stamped;
    wave *waves;
    size_t count;
};

vcd_writer *vcd_open(const char *path) {
    vcd_writer *w = allocate(sizeof *w);
    w->changes = stream_temporary();
    if (!w->changes) {
        cli_fail("cannot make a temporary file for %s: %s", path, strerror(errno));
    }
    if (!w->changes || !output_open(&w->file, path)) {
        vcd_close(w, false);
        return NULL;
    }
    return w;
}

/* A plugin's names could hold anything, so only letters and digits pass. */
static void append_name(text *out, const char *name) {
    for (; *name != '\0'; name++) {
        text_append(out, "%c", isalnum((unsigned char)*name) ? *name : '_');
    }
}

static void declare(vcd_writer *w, wave added, const char *name) {
    w->waves = reallocate(w->waves, (w->count + 1) * sizeof(wave));
    text_append(&w->header, "$var wire %u s%zu ", added.bits, w->count);
    append_name(&w->header, name);
    text_append(&w->header, "%s $end\n", added.kind == SIGNAL_WRITTEN ? "_written" : "");
    w->waves[w->count++] = added;
}

static void open_scope(vcd_writer *w, const char *name) {
    text_append(&w->header, "$scope module ");
    append_name(&w->header, name);
    text_append(&w->header, " $end\n");
}

static bool is_first_of_its_name(const ferry_device *device, uint32_t index) {
    name_list names = {device->registers, sizeof(ferry_register), device->register_count};
    return names_find(names, device->registers[index].name) == (int)index;
}

static void declare_device(vcd_writer *w, const ferry_device *device) {
    open_scope(w, device->name);
    for (uint32_t port = 0; port == 0 || port < device->port_count; port++) {
        open_scope(w, device->port_count ? device->ports[port] : "registers");
        for (uint32_t i = 0; i < device->register_count; i++) {
            const ferry_register *r = &device->registers[i];
            if (is_first_of_its_name(device, i) && !(r->flags & FERRY_REGISTER_NO_READ)) {
                declare(w, (wave){device, SIGNAL_REGISTER, port, i, r->width, false, 0}, r->name);
            }
            if (is_first_of_its_name(device, i) && !(r->flags & FERRY_REGISTER_NO_WRITE)) {
                declare(w, (wave){device, SIGNAL_WRITTEN, port, i, r->width, false, 0}, r->name);
            }
        }
        text_append(&w->header, "$upscope $end\n");
    }
    for (uint32_t i = 0; i < device->output_count; i++) {
        const ferry_output *output = &device->outputs[i];
        if (output->kind != FERRY_OUTPUT_MEMORY) {
            declare(w, (wave){device, SIGNAL_OUTPUT, 0, i, output->bits, false, 0}, output->name);
        }
    }
    text_append(&w->header, "$upscope $end\n");
}

/* Accesses take no time, so each moment is set at least a nanosecond after the one before. */
static void change(vcd_writer *w, size_t index, uint32_t value) {
    wave *changed = &w->waves[index];
    value &= width_mask(changed->bits);
    if (changed->known && changed->value == value) {
        return;
    }
    changed->known = true;
    changed->value = value;
    if (!w->stamped) {
        w->stamp = w->stamp > w->time.now ? w->stamp : w->time.now;
        fprintf(w->changes, "#%" PRIu64 "\n", w->stamp++);
        w->stamped = true;
    }
    putc('b', w->changes);
    int bit = 31;
    while (bit > 0 && !(value >> bit)) {
        bit--;
    }
    for (; bit >= 0; bit--) {
        putc(value >> bit & 1 ? '1' : '0', w->changes);
    }
    fprintf(w->changes, " s%zu\n", index);
}

/* A register shows what a read would give; if reading disturbs it, what the last read gave. */
static void sample_register(vcd_writer *w, size_t index, player *p, const statement *access,
                            uint32_t value) {
    const wave *shown = &w->waves[index];
    const ferry_register *r =
        register_named(&p->current, shown->device->registers[shown->index].name);
    if (!r) {
        return;
    }
    if (shown->kind == SIGNAL_REGISTER && !(r->flags & FERRY_REGISTER_READ_ACTS)) {
        statement peek = {.port = shown->port, .width = r->width, .address = r->address};
        change(w, index, instance_read(&p->instance, p->now, &peek));
    } else if (access && access->port == shown->port &&
               (access->kind == STATEMENT_WRITE) == (shown->kind == SIGNAL_WRITTEN) &&
               register_overlaps(r, access->address, access->width)) {
        change(w, index, value);
    }
}

void vcd_watch(vcd_writer *w, player *p, const statement *access, uint32_t value) {
    const ferry_device *device = p->current.device;
    w->stamped = false;
    if (timeline_follow(&w->time, p)) {
        if (w->count == 0) {
            declare(w, (wave){.kind = SIGNAL_CASE, .bits = 32}, "case_number");
        }
        bool declared = false;
        for (size_t i = 0; i < w->count; i++) {
            declared |= w->waves[i].device == device;
        }
        if (!declared) {
            declare_device(w, device);
        }
        change(w, 0, (uint32_t)w->time.case_number);
    }
    for (size_t i = 0; i < w->count; i++) {
        const wave *shown = &w->waves[i];
        if (shown->device == device && shown->kind != SIGNAL_OUTPUT) {
            sample_register(w, i, p, access, value);
        } else if (shown->device == device && p->instance.outputs[shown->index] >= 0) {
            change(w, i, player_peek(p, shown->index));
        }
    }
}

static bool write_file(vcd_writer *w) {
    fprintf(w->changes, "#%" PRIu64 "\n", w->stamp > w->time.now ? w->stamp : w->time.now);
    fprintf(
        w->file.stream,
        "$version ferry %s $end\n$timescale 1ns $end\n$scope module ferry $end\n%s$upscope $end\n"
        "$enddefinitions $end\n",
        FERRY_VERSION, text_string(&w->header));
    char block[1 << 16];
    bool rewound = fseek(w->changes, 0, SEEK_SET) == 0;
    for (size_t size; rewound && (size = fread(block, 1, sizeof block, w->changes)) != 0;) {
        fwrite(block, 1, size, w->file.stream);
    }
    if (!rewound || ferror(w->changes)) {
        cli_fail("cannot write %s: %s", w->file.path, strerror(errno));
        return false;
    }
    return output_commit(&w->file);
}

bool vcd_close(vcd_writer *w, bool wanted) {
    wanted = wanted && write_file(w);
    output_discard(&w->file);
    if (w->changes) {
        fclose(w->changes);
    }
    text_free(&w->header);
    free(w->waves);
    free(w);
    return wanted;
}
