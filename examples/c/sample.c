# 1 "list.c"
# 1 "/usr/include/stdlib.h" 1 3 4
typedef long unsigned int size_t;
extern void *malloc(size_t __size) __attribute__((__nothrow__, __malloc__)) __attribute__((__alloc_size__(1)));
# 2 "list.c" 2

typedef struct node node;

struct node {
    node *next;
    int value;
};

node *push(node *list, int value) {
    /* From here to the closing brace, `node` is a variable. */
    node *node = malloc(sizeof *node);
    *node = (struct node){ .next = list, .value = value };
    return node;
}

int fold(const node *list, int (*combine)(int, int), int total) {
    for (const node *at = list; at; at = at->next)
        total = combine(total, at->value);
    return total;
}
