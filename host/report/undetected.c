/* The faults that the image does not detect, by module. report.js searches them. */
#include <ctype.h>
#include <string.h>

#include "base/names.h"
#include "report/sections.h"

typedef struct {
    const char *name; /* Empty for the top level. */
    uint32_t faults;
    Indices undetected;
} Module;

typedef struct {
    ARRAY(Module) list;
    NameTable table;
    Arena names;
} Modules;

/* Levels are parted by '/'; in a netlist that synthesis has flattened, often by '.'. */
static size_t module_length(const char *instance) {
    size_t length = 0;
    for (size_t i = 0; instance[i]; i++) {
        bool name_follows = isalpha((unsigned char)instance[i + 1]) || instance[i + 1] == '_';
        if (instance[i] == '/' || (instance[i] == '.' && name_follows))
            length = i;
    }
    return length;
}

static Module *module_of(Modules *modules, const Circuit *circuit, uint32_t site) {
    uint32_t instance = circuit->nodes.at[circuit->sites.at[site].node].instance;
    const char *path = instance == NONE ? "" : circuit->instances.at[instance];
    size_t length = module_length(path);
    uint32_t index = names_find(&modules->table, path, length);
    if (index == NONE) {
        const char *name = arena_string(&modules->names, path, length);
        index = names_add(&modules->table, name, modules->list.count);
        PUSH(modules->list, (Module){.name = name});
    }
    return &modules->list.at[index];
}

static int most_undetected_first(const void *left, const void *right) {
    const Module *a = left, *b = right;
    if (a->undetected.count != b->undetected.count)
        return a->undetected.count > b->undetected.count ? -1 : 1;
    return strcmp(a->name, b->name);
}

static void put_module_line(FILE *out, const Coverage *coverage, const Module *module) {
    uint32_t counts[CLASS_COUNT] = {0};
    for (uint32_t i = 0; i < module->undetected.count; i++)
        counts[coverage->classes[module->undetected.at[i]]]++;
    fputs("<summary><code>", out);
    put_text(out, *module->name ? module->name : "(top level)");
    fprintf(out, "</code> <span>%s of %s detected",
            percentage(module->faults - module->undetected.count, module->faults).text,
            grouped(module->faults).text);
    for (FaultClass fault_class = 0; fault_class < CLASS_COUNT; fault_class++)
        if (counts[fault_class])
            fprintf(out, ", %s %s", grouped(counts[fault_class]).text,
                    fault_class_name(fault_class));
    fputs("</span></summary>", out);
}

/* One block of text, not an element for each fault, keeps a long list quick to open. */
static void put_module(const Page *page, const Coverage *coverage, const Module *module,
                       bool open) {
    fprintf(page->out, "<details class=\"module\"%s>", open ? " open" : "");
    put_module_line(page->out, coverage, module);
    fputs("<pre>", page->out);
    for (int redundant = 0; redundant < 2; redundant++) {
        for (uint32_t i = 0; i < module->undetected.count; i++) {
            uint32_t fault = module->undetected.at[i];
            if ((coverage->classes[fault] == CLASS_REDUNDANT) != redundant)
                continue;
            char *name = fault_name(page->folder->circuit, test_model(coverage->kind), fault);
            fprintf(page->out, "%-12s", fault_class_name(coverage->classes[fault]));
            put_text(page->out, name);
            fputc('\n', page->out);
            free(name);
        }
    }
    fputs("</pre></details>\n", page->out);
}

static void put_modules(const Page *page, const Coverage *coverage, bool open) {
    const Circuit *circuit = page->folder->circuit;
    Modules modules = {0};
    RESERVE(modules.list, 1);
    for (uint32_t fault = 0; fault < fault_count(circuit); fault++) {
        Module *module = module_of(&modules, circuit, fault / 2);
        module->faults++;
        if (coverage->classes[fault] != CLASS_DETECTED)
            PUSH(module->undetected, fault);
    }
    qsort(modules.list.at, modules.list.count, sizeof(Module), most_undetected_first);
    for (uint32_t i = 0; i < modules.list.count; i++) {
        if (modules.list.at[i].undetected.count)
            put_module(page, coverage, &modules.list.at[i], open);
        free(modules.list.at[i].undetected.at);
    }
    free(modules.list.at);
    names_free(&modules.table);
    arena_free(&modules.names);
}

void put_undetected(const Page *page) {
    enum { FEW = 40 };
    fputs("<p>By module, spelt as <code>lbist run --inject</code> takes them.</p>\n"
          "<p class=\"search\"><input type=\"search\" id=\"search\" aria-label=\"Search the "
          "undetected faults\" placeholder=\"Search by module, net or class\"> <output "
          "id=\"found\"></output></p>\n",
          page->out);
    for (uint32_t i = 0; i < page->folder->coverage_count; i++) {
        const Coverage *coverage = &page->folder->coverage[i];
        uint64_t undetected = page->counts[i].total - page->counts[i].of[CLASS_DETECTED];
        fprintf(page->out, "<h3>%s: %s</h3>\n", test_title(coverage->kind),
                undetected ? grouped(undetected).text : "none");
        put_modules(page, coverage, undetected <= FEW);
    }
}
