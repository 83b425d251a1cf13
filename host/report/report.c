#include "report/report.h"

#include "base/embedded.h"
#include "base/output.h"
#include "image/listing.h"
#include "report/sections.h"

static const struct {
    const char *id, *title;
    void (*put)(const Page *page);
} sections[] = {
    {"coverage", "Coverage", put_coverage},
    {"classes", "Fault classes", put_classes},
    {"undetected", "Undetected faults", put_undetected},
    {"intervals", "Intervals", put_intervals},
    {"hardware", "Hardware", put_hardware},
    {"repair", "Repair", put_repair},
    {"power", "Power", put_power},
    {"temperature", "Temperature", put_temperature}, /* Last, since only some builds have it. */
};

static void put_head(const Page *page) {
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src "
          "data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
          "<link rel=\"icon\" href=\"data:,\">\n<title>",
          page->out);
    put_text(page->out, page->folder->circuit->name);
    fprintf(page->out, ": logic self-test report</title>\n<style>\n%s</style>\n</head>\n<body>\n",
            embedded_find("report.css")->bytes);
}

static void put_headline(const Page *page) {
    FILE *out = page->out;
    const json_t *summary = page->folder->summary;
    fputs("<div class=\"cards\">\n", out);
    for (uint32_t i = 0; i < page->folder->coverage_count; i++) {
        const FaultCounts *counts = &page->counts[i];
        uint64_t detected = counts->of[CLASS_DETECTED];
        uint64_t testable = counts->total - counts->of[CLASS_REDUNDANT];
        fprintf(out, "<div class=\"%s\"><b>%s</b>%s test coverage<br>%s of all %s faults</div>\n",
                detected == testable ? "complete" : "incomplete",
                percentage(detected, testable).text, test_title(page->folder->coverage[i].kind),
                percentage(detected, counts->total).text, grouped((long long)counts->total).text);
    }
    fprintf(out, "<div><b>%s</b>Test cycles<br>for %s patterns</div>\n",
            grouped(member_int(summary, "cycles")).text,
            grouped(member_int(page->image, "patterns")).text);
    long long intervals = member_int(page->image, "intervals");
    fprintf(out, "<div><b>%s</b>Image bytes<br>in %s interval%s</div>\n</div>\n",
            grouped(member_int(page->image, "image_bytes")).text, grouped(intervals).text,
            intervals == 1 ? "" : "s");
}

static void put_header(const Page *page) {
    fputs("<header>\n<p class=\"kind\">Logic self-test report</p>\n<h1>", page->out);
    put_text(page->out, page->folder->circuit->name);
    fprintf(page->out,
            "</h1>\n<p class=\"facts\"><span>Chip <code>%s</code></span> <span>Image CRC "
            "<code>%s</code></span> <span>Revision %lld</span> <span>Built by lbist ",
            member_text(page->image, "chip"), member_text(page->image, "crc"),
            member_int(page->image, "revision"));
    put_text(page->out, member_text(page->folder->summary, "lbist"));
    fputs("</span></p>\n", page->out);
    put_headline(page);
    fputs("<p class=\"note\">Coverage comes from fault simulation of the netlist. It is evidence "
          "for a safety case, not a certificate. Test coverage leaves out the faults that are "
          "proved redundant.</p>\n</header>\n",
          page->out);
}

static void put_page(const Page *page) {
    bool thermal = json_is_object(json_object_get(page->folder->summary, "thermal"));
    size_t count = COUNT_OF(sections) - !thermal;
    put_head(page);
    put_header(page);
    fputs("<nav>", page->out);
    for (size_t i = 0; i < count; i++)
        fprintf(page->out, "<a href=\"#%s\">%s</a>\n", sections[i].id, sections[i].title);
    fputs("</nav>\n<main>\n", page->out);
    for (size_t i = 0; i < count; i++) {
        fprintf(page->out, "<section id=\"%s\">\n<h2>%s</h2>\n", sections[i].id, sections[i].title);
        sections[i].put(page);
        fputs("</section>\n", page->out);
    }
    fprintf(page->out, "</main>\n<script>\n%s</script>\n</body>\n</html>\n",
            embedded_find("report.js")->bytes);
}

static uint64_t member_hex(const json_t *object, const char *key) {
    return strtoull(member_text(object, key), NULL, 16);
}

/* The page takes its figures from both, so they must be of one build. */
static bool image_matches_summary(const Folder *folder, const json_t *listing) {
    const json_t *table = json_object_get(folder->summary, "interval_table"), *listed;
    const json_t *intervals = json_object_get(listing, "interval_list");
    bool same = member_hex(listing, "chip") == folder->chip->identity &&
                json_array_size(table) == json_array_size(intervals);
    size_t i;
    json_array_foreach (intervals, i, listed) {
        const json_t *row = json_array_get(table, i);
        same = same && member_hex(row, "signature") == member_hex(listed, "signature") &&
               member_int(row, "cycles") == member_int(listed, "cycles");
    }
    return same;
}

static bool write_page(const Folder *folder, const json_t *listing, const char *path,
                       Error *error) {
    Output output;
    if (!output_open(&output, path, error))
        return false;
    Page page = {.out = output.file, .folder = folder, .image = listing};
    for (uint32_t i = 0; i < folder->coverage_count; i++) {
        page.counts[i].total = fault_count(folder->circuit);
        for (uint32_t fault = 0; fault < page.counts[i].total; fault++)
            page.counts[i].of[folder->coverage[i].classes[fault]]++;
    }
    put_page(&page);
    return output_commit(&output, error);
}

bool report_write(const Folder *folder, const char *path, Error *error) {
    struct lbist_image image;
    if (!image_verify(&folder->image, &image, error))
        return false;
    json_t *listing = image_listing(&image, false);
    bool done = image_matches_summary(folder, listing)
                    ? write_page(folder, listing, path, error)
                    : FAIL_AT(error, folder->image.path, 0,
                              "not the image that build.json describes; build the folder again");
    json_decref(listing);
    return done;
}
