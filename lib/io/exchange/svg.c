#include "io/exchange/drawing.h"

#include "base/error.h"
#include "io/text/output.h"

/* The longer side of the drawing in pixels, and the shorter one of a graph that is stretched. */
static const double long_side = 760, short_side = 460, margin = 20;

/* Where the curves lie, and how large they are on the page. */
struct page {
    spl_range box[2];
    double pixels[2];
    double unit; /* a pixel in the curves' own coordinates; 0 if the paths are in pixels */
};

/* Halved, so that it cannot overflow. */
static double side(const struct page *page, size_t k)
{
    return page->box[k].high / 2 - page->box[k].low / 2;
}

/* Renderers work in single precision, so the paths keep the curves' own coordinates only if those
 * are of moderate size and near the origin. Otherwise they are in pixels. */
static struct page lay_out(const spl_svg_path *paths, size_t count)
{
    struct page page = {.box = {spl_empty_range(), spl_empty_range()}};
    bool graphs = true;
    double reach = 0;
    for (size_t i = 0; i < count; i++) {
        graphs = graphs && paths[i].graph;
        for (size_t k = 0; k < 2; k++) {
            spl_range extent = spl_polyline_extent(&paths[i].points, k);
            spl_range_include(&page.box[k], extent.low);
            spl_range_include(&page.box[k], extent.high);
            reach = fmax(reach, fmax(-extent.low, extent.high));
        }
    }
    double longer = fmax(side(&page, 0), side(&page, 1));
    double shorter = fmin(side(&page, 0), side(&page, 1));
    bool stretched = graphs && shorter > 0 && shorter < longer / 20;
    for (size_t k = 0; k < 2 && longer > 0; k++)
        page.pixels[k] =
            stretched ? (k == 0 ? long_side : short_side) : side(&page, k) / longer * long_side;
    if (!stretched && longer > 1e-3 && reach < 1e6 && reach < 1e3 * longer)
        page.unit = 2 * longer / long_side;
    return page;
}

static void write_point(FILE *stream, const struct page *page, const char *before, spl_vertex point)
{
    for (size_t k = 0; k < 2 && page->unit == 0; k++) {
        double offset = point.at[k] / 2 - page->box[k].low / 2;
        point.at[k] = offset > 0 ? offset / side(page, k) * page->pixels[k] : 0;
    }
    fputs(before, stream);
    spl_print_numbers(stream, point.at, 2, ',', 0);
}

static void write_title(FILE *stream, const char *text)
{
    fputs("<title>", stream);
    for (; *text; text++)
        if (*text == '&' || *text == '<' || *text == '>')
            fputs(*text == '&' ? "&amp;" : *text == '<' ? "&lt;" : "&gt;", stream);
        else
            fputc(*text, stream);
    fputs("</title>", stream);
}

static void write_path(FILE *stream, const struct page *page, const spl_svg_path *path)
{
    static const char *const commands[] = {"", "\nL ", "\nQ ", "\nC "};
    bool whole = true;
    fputs("<path d=\"", stream);
    for (size_t i = 0, start = 0; i < path->points.count; i++) {
        const spl_vertex *point = &path->points.vertices[i];
        if (spl_is_gap(point)) {
            whole = false;
            start = i + 1;
        } else if (i == start) {
            write_point(stream, page, i == 0 ? "M " : "\nM ", *point);
            if (path->degree == 0) /* a dot, by the round cap */
                write_point(stream, page, " L ", *point);
        } else {
            bool leads = path->degree < 2 || (i - start - 1) % path->degree == 0;
            write_point(stream, page, leads ? commands[path->degree] : " ", *point);
        }
    }
    fputs(path->closed && whole ? " Z\">" : "\">", stream);
    if (path->label)
        write_title(stream, path->label);
    fputs("</path>\n", stream);
}

static void write_head(FILE *stream, const struct page *page)
{
    bool own = page->unit > 0;
    double unit = own ? page->unit : 1;
    double width = ceil(page->pixels[0]) + 2 * margin, height = ceil(page->pixels[1]) + 2 * margin;
    double left = own ? page->box[0].low : 0, top = own ? page->box[1].high : page->pixels[1];
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\"\n"
            "     viewBox=\"%.9g %.9g %.9g %.9g\">\n",
            width, height, left - margin * unit, -top - margin * unit, width * unit, height * unit);
    if (!own)
        fprintf(stream,
                "<desc>x from %s to %s is drawn from 0 to %s, and y from %s to %s from 0 to %s",
                spl_show(page->box[0].low).text, spl_show(page->box[0].high).text,
                spl_show(page->pixels[0]).text, spl_show(page->box[1].low).text,
                spl_show(page->box[1].high).text, spl_show(page->pixels[1]).text);
    fprintf(stream,
            "%s<g transform=\"scale(1,-1)\" fill=\"none\" stroke=\"black\" stroke-width=\"%.3g\"\n"
            "   stroke-linecap=\"round\" stroke-linejoin=\"round\">\n",
            own ? "" : "</desc>\n", 2 * unit);
}

spl_status spl_write_svg(FILE *stream, const spl_svg_path *paths, size_t count, spl_error *error)
{
    const struct page page = lay_out(paths, count);
    write_head(stream, &page);
    for (size_t i = 0; i < count; i++)
        write_path(stream, &page, &paths[i]);
    fputs("</g>\n</svg>\n", stream);
    return spl_output_status(stream, error);
}
