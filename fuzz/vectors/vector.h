/* One test, on its way into a file. corpus/vectors.md gives the format. */
#ifndef FERRY_FUZZ_VECTORS_VECTOR_H
#define FERRY_FUZZ_VECTORS_VECTOR_H

#include "fuzz/vectors/program.h"

/* Each has a file. */
typedef enum vector_group {
    GROUP_SETTLED,
    GROUP_CONDITIONAL, /* its rule is settled, but it rests on a case of a disputed one */
    GROUP_DISPUTED,
    GROUP_CORPUS,
    GROUP_COUNT
} vector_group;

/* The texts that are lists hold JSON strings, with commas between them. */
typedef struct vector {
    text name;
    text sentence;
    int rule;
    bool timed;
    bool large;
    bool from_corpus;
    text rests_on;   /* a list */
    text also_uses;  /* a list */
    text holds_with; /* a list */
    program program;
} vector;

/* All zeros is an empty list. */
typedef struct vector_list {
    vector *items;
    size_t count;
} vector_list;

/* The new vector is all zeros, and stays in place until the next is added. */
vector *vector_add(vector_list *list);
void vector_list_free(vector_list *list);

/* Fills `holds_with`: the choices that may take the place of an option's default. */
void vector_try_choices(vector *v, player *oracle_player, const subject *tested);

#endif
