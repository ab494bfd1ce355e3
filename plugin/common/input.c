#include "plugin/common/input.h"

ferry_error ferry_input_check(const ferry_device *device, uint32_t index, const uint32_t *values,
                              uint32_t count) {
    if (index >= device->input_count) {
        return "the device has no such input";
    }
    const ferry_input *input = &device->inputs[index];
    bool repeats = count > input->argument_count && count <= input->max_values;
    if (count != input->argument_count && !repeats) {
        return "the input has too few or too many values";
    }
    for (uint32_t i = 0; i < count; i++) {
        const ferry_argument *argument =
            &input->arguments[i < input->argument_count ? i : input->argument_count - 1];
        if (values[i] < argument->min || values[i] > argument->max) {
            return "a value of the input is out of range";
        }
    }
    return NULL;
}
