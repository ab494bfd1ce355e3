/* What gcc calls for the arithmetic that a 68000 lacks. Debian's libgcc is for the 68020. */
#include <stdint.h>

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

__attribute__((used)) uint32_t __mulsi3(uint32_t left, uint32_t right) {
    uint32_t product = 0;
    for (; right != 0; right >>= 1, left <<= 1) {
        product += right & 1 ? left : 0;
    }
    return product;
}

__attribute__((used)) uint32_t __udivsi3(uint32_t dividend, uint32_t divisor) {
    uint32_t quotient = 0;
    uint32_t bit = 1;
    for (; divisor <= dividend >> 1 && bit != 0; divisor <<= 1) {
        bit <<= 1;
    }
    for (; bit != 0; bit >>= 1, divisor >>= 1) {
        if (dividend >= divisor) {
            dividend -= divisor;
            quotient |= bit;
        }
    }
    return quotient;
}

__attribute__((used)) uint32_t __umodsi3(uint32_t dividend, uint32_t divisor) {
    return dividend - __mulsi3(__udivsi3(dividend, divisor), divisor);
}

// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
