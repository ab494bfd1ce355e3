/* Attaching and detaching: which registers are on the bus, and the pages that they need. */
#include "adapters/unicorn/attachment.h"

#include <stdlib.h>
#include <string.h>

static const char out_of_memory[] = "out of memory";

static bool is_present(const ferry_unicorn_device *instance, const ferry_register *r) {
    if (!r->when) {
        return true;
    }
    for (uint32_t i = 0; i < instance->device->option_count; i++) {
        const ferry_option *option = &instance->device->options[i];
        size_t length = strlen(option->name);
        if (strncmp(r->when, option->name, length) == 0 && r->when[length] == '=') {
            uint32_t choice = instance->settings ? instance->settings[i].number : 0;
            return choice < option->choice_count &&
                   strcmp(r->when + length + 1, option->choices[choice]) == 0;
        }
    }
    return false;
}

static ferry_unicorn_attachment *new_attachment(ferry_unicorn_device *instance, uint32_t port,
                                                uint64_t offset) {
    const ferry_device *device = instance->device;
    ferry_unicorn_attachment *attachment =
        malloc(sizeof(*attachment) + device->register_count * sizeof(ferry_register));
    if (attachment) {
        *attachment = (ferry_unicorn_attachment){NULL, instance, port, offset, 0};
        for (uint32_t i = 0; i < device->register_count; i++) {
            if (device->registers[i].size != 0 && is_present(instance, &device->registers[i])) {
                attachment->registers[attachment->register_count++] = device->registers[i];
            }
        }
    }
    return attachment;
}

/* Whether a register on the bus answers any of these addresses, in a direction that `flags` has. */
static bool is_answered(const ferry_unicorn_bus *bus, uint64_t address, uint64_t size,
                        uint32_t flags) {
    const uint32_t neither = FERRY_REGISTER_NO_READ | FERRY_REGISTER_NO_WRITE;
    for (const ferry_unicorn_attachment *a = bus->attachments; a; a = a->next) {
        for (uint32_t i = 0; i < a->register_count; i++) {
            if (((a->registers[i].flags | flags) & neither) != neither &&
                ferry_unicorn_covers(a, &a->registers[i], address, size)) {
                return true;
            }
        }
    }
    return false;
}

static ferry_error map_page(ferry_unicorn_bus *bus, uint64_t address) {
    for (const ferry_unicorn_page *page = bus->pages; page; page = page->next) {
        if (page->address == address) {
            return NULL;
        }
    }
    ferry_unicorn_page *page = malloc(sizeof(*page));
    if (!page) {
        return out_of_memory;
    }
    *page = (ferry_unicorn_page){bus->pages, bus, address};
    uc_err error = uc_mmio_map(bus->engine, address, bus->page_size, ferry_unicorn_page_read, page,
                               ferry_unicorn_page_write, page);
    if (error != UC_ERR_OK) {
        free(page);
        return error == UC_ERR_MAP
                   ? "a page that the device needs is mapped already: unmap it, "
                     "and answer its other addresses from other_read and other_write"
                   : uc_strerror(error);
    }
    bus->pages = page;
    return NULL;
}

static void unmap_unused_pages(ferry_unicorn_bus *bus) {
    for (ferry_unicorn_page **link = &bus->pages; *link;) {
        ferry_unicorn_page *page = *link;
        if (is_answered(bus, page->address, bus->page_size, 0)) {
            link = &page->next;
        } else {
            uc_mem_unmap(bus->engine, page->address, bus->page_size);
            *link = page->next;
            free(page);
        }
    }
}

static ferry_error map_register(ferry_unicorn_bus *bus, const ferry_register *r, uint64_t offset) {
    uint64_t first = offset + r->address;
    if (is_answered(bus, first, r->size, r->flags)) {
        return "a register overlaps one that is attached already";
    }
    ferry_error error = NULL;
    uint64_t lead = first % bus->page_size;
    for (uint64_t done = 0; done < lead + r->size && !error; done += bus->page_size) {
        error = map_page(bus, first - lead + done);
    }
    return error;
}

static ferry_error learn_engine(ferry_unicorn_bus *bus) {
    size_t architecture = 0;
    size_t mode = 0;
    if (!bus->engine || uc_query(bus->engine, UC_QUERY_PAGE_SIZE, &bus->page_size) != UC_ERR_OK ||
        uc_query(bus->engine, UC_QUERY_ARCH, &architecture) != UC_ERR_OK ||
        uc_query(bus->engine, UC_QUERY_MODE, &mode) != UC_ERR_OK) {
        return "the bus needs an open Unicorn engine";
    }
    /* A big-endian ARM swaps bytes in the CPU, so its callbacks still see a little-endian bus. */
    bus->big_endian =
        (mode & UC_MODE_BIG_ENDIAN) && architecture != UC_ARCH_ARM && architecture != UC_ARCH_ARM64;
    return NULL;
}

static ferry_error check_device(const ferry_unicorn_device *instance, uint32_t port,
                                uint64_t offset) {
    const ferry_device *device = instance->device;
    if (!device || !device->read || !device->write) {
        return "the device needs a description with read and write";
    }
    if (device->register_count == 0) {
        return "the device lists no registers: copy them from ferry's device of the same name";
    }
    if (device->output_count != 0 && !device->get) {
        return "the device lists outputs but has no get";
    }
    if (port != 0 && port >= device->port_count) {
        return "the device has no such port";
    }
    return offset % 4 == 0 ? NULL : "the offset must be a multiple of 4";
}

ferry_error ferry_unicorn_attach(ferry_unicorn_bus *bus, ferry_unicorn_device *device,
                                 uint32_t port, uint64_t offset) {
    ferry_error error = check_device(device, port, offset);
    if (!error) {
        error = learn_engine(bus);
    }
    if (error) {
        return error;
    }
    ferry_unicorn_attachment *attachment = new_attachment(device, port, offset);
    if (!attachment) {
        return out_of_memory;
    }
    for (uint32_t i = 0; i < attachment->register_count && !error; i++) {
        error = map_register(bus, &attachment->registers[i], offset);
    }
    if (!error && device->attachments == 0) {
        device->levels = calloc((size_t)device->device->output_count + 1, sizeof(uint32_t));
        error = device->levels ? NULL : out_of_memory;
    }
    if (error) {
        free(attachment);
        unmap_unused_pages(bus);
        return error;
    }
    attachment->next = bus->attachments;
    bus->attachments = attachment;
    device->attachments++;
    ferry_unicorn_update(device);
    return NULL;
}

void ferry_unicorn_detach(ferry_unicorn_bus *bus, ferry_unicorn_device *device) {
    for (ferry_unicorn_attachment **link = &bus->attachments; *link;) {
        ferry_unicorn_attachment *attachment = *link;
        if (device && attachment->device != device) {
            link = &attachment->next;
            continue;
        }
        if (--attachment->device->attachments == 0) {
            free(attachment->device->levels);
            attachment->device->levels = NULL;
        }
        *link = attachment->next;
        free(attachment);
    }
    unmap_unused_pages(bus);
}
