#include "fuzz/cli/wav.h"

#include "fuzz/cli/cli.h"
#include "fuzz/cli/timeline.h"

#include <stdlib.h>

enum { SAMPLE_RATE = 48000, AMPLITUDE = 12000, MAX_SECONDS = 3600 };

/* A speaker that stays low for longer than this is at rest, and is written as silence. */
#define LONGEST_HALF_PERIOD (NANOSECONDS_IN_A_SECOND / 40)

struct wav_writer {
    output_file file;
    timeline time;
    bool heard; /* some case had a speaker */
    bool high;
    bool has_sounded;
    uint64_t written_until; /* the latest edge */
    uint64_t samples;
    int64_t area; /* of the sample being made, in nanoseconds times SAMPLE_RATE */
};

static void put_little(FILE *out, uint32_t value, int bytes) {
    for (int i = 0; i < bytes; i++) {
        putc((int)(value >> (8 * i) & 0xFF), out);
    }
}

static void put_header(FILE *out, uint32_t data_size) {
    fputs("RIFF", out);
    put_little(out, 36 + data_size, 4);
    fputs("WAVEfmt ", out);
    put_little(out, 16, 4);
    put_little(out, 1, 2); /* PCM */
    put_little(out, 1, 2); /* channels */
    put_little(out, SAMPLE_RATE, 4);
    put_little(out, 2 * SAMPLE_RATE, 4);
    put_little(out, 2, 2);
    put_little(out, 16, 2);
    fputs("data", out);
    put_little(out, data_size, 4);
}

wav_writer *wav_open(const char *path) {
    wav_writer *w = allocate(sizeof *w);
    if (!output_open(&w->file, path)) {
        free(w);
        return NULL;
    }
    put_header(w->file.stream, INT32_MAX - 1); /* stays so only in a pipe, where it means "all" */
    return w;
}

static bool is_too_long(const wav_writer *w) {
    return w->time.now > MAX_SECONDS * NANOSECONDS_IN_A_SECOND;
}

/* Each sample is the mean level over its span. */
static void write_until_now(wav_writer *w, bool ends_in_edge) {
    bool resting =
        !w->has_sounded || !ends_in_edge || w->time.now - w->written_until > LONGEST_HALF_PERIOD;
    int64_t level = w->high ? 1 : resting ? 0 : -1;
    uint64_t at = w->written_until * SAMPLE_RATE;
    for (uint64_t end = w->time.now * SAMPLE_RATE; at < end && !is_too_long(w);) {
        uint64_t boundary = (w->samples + 1) * NANOSECONDS_IN_A_SECOND;
        uint64_t next = boundary < end ? boundary : end;
        w->area += level * (int64_t)(next - at);
        at = next;
        if (at == boundary) {
            put_little(w->file.stream,
                       (uint32_t)(w->area * AMPLITUDE / (int64_t)NANOSECONDS_IN_A_SECOND), 2);
            w->area = 0;
            w->samples++;
        }
    }
    w->written_until = w->time.now;
}

void wav_watch(wav_writer *w, player *p) {
    const ferry_device *device = p->current.device;
    bool high = false;
    timeline_follow(&w->time, p);
    for (uint32_t i = 0; i < device->output_count; i++) {
        if (device->outputs[i].kind == FERRY_OUTPUT_SOUND && p->instance.outputs[i] >= 0) {
            w->heard = true;
            high |= player_peek(p, i) != 0;
        }
    }
    if (high != w->high) {
        write_until_now(w, true);
        w->high = high;
        w->has_sounded = true;
    }
}

bool wav_close(wav_writer *w, bool wanted) {
    if (wanted && (!w->heard || is_too_long(w))) {
        cli_fail("cannot write %s: %s", w->file.path,
                 w->heard ? "sound is limited to an hour"
                          : "no device in these traces has a speaker");
        wanted = false;
    }
    if (wanted) {
        write_until_now(w, false);
        if (fseek(w->file.stream, 0, SEEK_SET) == 0) {
            put_header(w->file.stream, (uint32_t)(2 * w->samples));
        }
        wanted = output_commit(&w->file);
    }
    output_discard(&w->file);
    free(w);
    return wanted;
}
