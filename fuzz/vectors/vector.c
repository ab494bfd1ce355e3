#include "fuzz/vectors/vector.h"

#include "fuzz/vectors/json.h"

#include <stdlib.h>

vector *vector_add(vector_list *list) {
    list->items = reallocate(list->items, (list->count + 1) * sizeof *list->items);
    list->items[list->count] = (vector){0};
    return &list->items[list->count++];
}

void vector_list_free(vector_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        vector *v = &list->items[i];
        text_free(&v->name);
        text_free(&v->sentence);
        text_free(&v->rests_on);
        text_free(&v->also_uses);
        text_free(&v->holds_with);
        program_free(&v->program);
    }
    free(list->items);
    *list = (vector_list){0};
}

void vector_try_choices(vector *v, player *oracle_player, const subject *tested) {
    const ferry_device *device = tested->description;
    for (uint32_t i = 0; i < device->option_count; i++) {
        const ferry_option *option = &device->options[i];
        trace_case other = v->program.options;
        if (other.settings[i].number != 0 || option_moves_a_register(device, i)) {
            continue;
        }
        for (uint32_t choice = 1; choice < option->choice_count; choice++) {
            other.settings[i].number = choice;
            if (options_memory_size(&other) == options_memory_size(&v->program.options) &&
                program_holds(&v->program, oracle_player, tested, &other)) {
                json_list_add(&v->holds_with, "%s=%s", option->name, option->choices[choice]);
            }
        }
    }
}
