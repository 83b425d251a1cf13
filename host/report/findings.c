/* The test rule check, with every name. */
#include "design/check/findings.h"

#include "report/sections.h"

static void put_finding(FILE *out, Rule rule, const Finding *finding) {
    enum { FEW = 8 };
    char *cost = finding_cost(finding);
    fprintf(out, "<div class=\"finding %s\"><p><b>%s %s:</b> ", rule_severity(rule),
            rule_severity(rule), rule_texts[rule].name);
    put_text(out, rule_texts[rule].what);
    fprintf(out, "</p>\n<p>Cost: %s.</p>\n<p>Remedy: ", cost);
    put_text(out, rule_texts[rule].remedy);
    fprintf(out, "</p>\n<details%s><summary>%s cause%s</summary><pre>",
            finding->names.count <= FEW ? " open" : "", grouped(finding->names.count).text,
            finding->names.count == 1 ? "" : "s");
    for (uint32_t i = 0; i < finding->names.count; i++) {
        put_text(out, finding->names.at[i]);
        fputc('\n', out);
    }
    fputs("</pre></details></div>\n", out);
    free(cost);
}

void put_findings(const Page *page) {
    Findings findings = findings_new(page->folder->circuit);
    fprintf(page->out,
            "<p>What in the netlist costs coverage or hardware under version %u of the test rules. "
            "Faults out of reach are stuck-at faults, and some of them may be redundant.</p>\n",
            page->folder->circuit->rules);
    if (findings.clocks.count)
        open_table(page->out, "Clock|#Flip-flops");
    for (uint32_t i = 0; i < findings.clocks.count; i++) {
        fputs("\n<tr>", page->out);
        code_cell(page->out, findings.clocks.at[i].name);
        number_cell(page->out, grouped(findings.clocks.at[i].flip_flops));
    }
    if (findings.clocks.count)
        close_table(page->out);
    for (Rule rule = 0; rule < RULE_COUNT; rule++)
        if (findings.of[rule].names.count)
            put_finding(page->out, rule, &findings.of[rule]);
    findings_free(&findings);
}
