/* Reading DXF and SVG path data. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "convert/convert.h"
#include "io/exchange/import.h"
#include "io/text/buffer.h"

struct sink {
    const cli *run;
    size_t count;
};

static spl_status write_curve(void *context, const spl_spline *curve, spl_error *error)
{
    struct sink *sink = context;
    const spl_document document = {.spline = *curve, .label = (char *)cli_label(sink->run, NULL)};
    sink->count++;
    return spl_document_write(stdout, &document, error);
}

static void warn_of_notes(const cli *run, const spl_dxf_notes *notes, size_t curves)
{
    char kinds[SPL_DXF_KINDS * (sizeof notes->left_out[0].what + 24)];
    size_t total = 0, length = 0;
    for (size_t i = 0; i < SPL_DXF_KINDS && notes->left_out[i].count > 0; i++) {
        total += notes->left_out[i].count;
        length +=
            (size_t)snprintf(kinds + length, sizeof kinds - length, "%s%zu %s", i > 0 ? ", " : "",
                             notes->left_out[i].count, notes->left_out[i].what);
    }
    if (total > 0)
        cli_warn(run, 0, "left out %zu %s: %s", total, total == 1 ? "entity" : "entities", kinds);
    else if (curves == 0)
        cli_warn(run, 0, "the drawing is empty");
    if (notes->unclosed_line > 0)
        cli_warn(run, notes->unclosed_line,
                 "this SPLINE is flagged as closed, but its ends lie apart; it is read as open");
    if (notes->trailing_line > 0)
        cli_warn(run, notes->trailing_line,
                 "left out what follows EOF; give each drawing as a file of its own");
}

spl_status convert_from_dxf(cli *run, spl_input *input, void *context, spl_error *error)
{
    (void)context;
    spl_buffer text = {0};
    spl_dxf_drawing *drawing = NULL;
    spl_dxf_notes notes;
    struct sink sink = {.run = run};
    spl_status status = spl_input_read_all(input, &text, error);
    if (status == SPL_OK)
        status = spl_dxf_read(text.bytes, text.length, &drawing, &notes, error);
    free(text.bytes);
    if (status == SPL_OK)
        status = spl_dxf_each_curve(drawing, write_curve, &sink, error);
    if (status == SPL_OK)
        warn_of_notes(run, &notes, sink.count);
    spl_dxf_free(drawing);
    return status;
}

static void convert_path(cli *run, const char *text, size_t length, size_t line)
{
    struct sink sink = {.run = run};
    spl_error error = {0};
    spl_status status = spl_read_svg_path(text, length, write_curve, &sink, &error);
    error.line = line;
    cli_report(run, status, &error);
    if (status == SPL_OK && sink.count == 0)
        cli_warn(run, line, "this path draws nothing");
}

static bool is_blank(const char *text, const char *end)
{
    while (text < end && (*text == ' ' || *text == '\t' || *text == '\r'))
        text++;
    return text == end;
}

/* Markup is a whole file, and would fail line by line. */
static spl_status refuse_markup(const spl_buffer *text, spl_error *error)
{
    size_t at = text->length >= 3 && memcmp(text->bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    while (at < text->length && isspace((unsigned char)text->bytes[at]))
        at++;
    if (at == text->length || text->bytes[at] != '<')
        return SPL_OK;
    return spl_fail(error, SPL_BAD_DATA,
                    "this is SVG markup, and not path data; pipe in the attribute d of each path, "
                    "a line each: tr -s '\\r\\n\\t' ' ' <FILE | grep -o ' d=\"[^\"]*' | cut -c5-");
}

spl_status convert_from_svg_path(cli *run, spl_input *input, void *context, spl_error *error)
{
    (void)context;
    spl_buffer text = {0};
    size_t paths = 0;
    spl_status status = spl_input_read_all(input, &text, error);
    if (status == SPL_OK)
        status = refuse_markup(&text, error);
    for (size_t at = 0, line = 1; status == SPL_OK && at < text.length; line++) {
        const char *start = text.bytes + at, *end = memchr(start, '\n', text.length - at);
        size_t length = end ? (size_t)(end - start) : text.length - at;
        if (!is_blank(start, start + length)) {
            convert_path(run, start, length, line);
            paths++;
        }
        at += length + 1;
    }
    free(text.bytes);
    if (status == SPL_OK && paths == 0)
        return spl_fail(error, SPL_BAD_DATA, "there is no path data");
    return status;
}
