/* Reads the input as a stream of documents. A bad one must have a message; a good one must be
 * written as a line of UTF-8 that reads back and is written the same again. Then reads it as
 * summaries, and audits their shares. */
#undef NDEBUG
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "io/json/document.h"
#include "io/json/reader.h"
#include "io/share_ledger.h"
#include "io/summary.h"
#include "io/text/utf8.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static spl_json_reader *open_text(const char *text, size_t size, spl_input **input)
{
    spl_json_reader *reader;
    if (spl_input_open_memory(text, size, input, NULL) != SPL_OK ||
        spl_json_open(*input, &reader, NULL) != SPL_OK)
        abort();
    return reader;
}

/* Writes every good document of the text, and returns how many were bad. */
static size_t copy_documents(const char *text, size_t size, FILE *stream)
{
    spl_input *input;
    spl_json_reader *reader = open_text(text, size, &input);
    size_t bad = 0;
    while (spl_json_more(reader)) {
        spl_document document;
        spl_error error = {0};
        spl_status status = spl_document_read(reader, &document, &error);
        if (status == SPL_OK && spl_document_write(stream, &document, &error) != SPL_OK)
            abort();
        bad += status != SPL_OK;
        assert(status == SPL_OK || status == SPL_BAD_DATA || status == SPL_LIMIT);
        assert(status == SPL_OK || (error.message[0] && error.line <= size + 1));
        assert(bad <= size + 1);
        spl_document_free(&document);
    }
    spl_json_close(reader);
    spl_input_close(input);
    return bad;
}

static spl_buffer rewrite(const char *text, size_t size, size_t *bad)
{
    spl_buffer output = {0};
    FILE *stream = open_memstream(&output.bytes, &output.length);
    assert(stream);
    *bad = copy_documents(text, size, stream);
    fclose(stream);
    return output;
}

static void assert_rewritten(const char *text, size_t size, spl_buffer wanted, size_t wanted_bad)
{
    size_t bad;
    spl_buffer got = rewrite(text, size, &bad);
    assert(bad == wanted_bad && strcmp(got.bytes, wanted.bytes) == 0);
    free(got.bytes);
}

/* Line ends in front put the edge of the reader's window inside the text, which must not matter. */
static void check_across_windows(const char *text, size_t size, spl_buffer wanted, size_t bad)
{
    size_t lead = SPL_JSON_WINDOW - size / 2;
    char *moved = malloc(lead + size);
    assert(moved);
    memset(moved, '\n', lead);
    memcpy(moved + lead, text, size);
    assert_rewritten(moved, lead + size, wanted, bad);
    free(moved);
}

/* If no share is missing, those entered are one run of all. */
static void audit(spl_share_ledger *ledger)
{
    const char *file;
    spl_error error = {0};
    spl_status status = SPL_OK;
    for (spl_share_fault fault = SPL_SHARE_TWICE; fault <= SPL_SHARE_MISSING; fault++) {
        status = spl_share_ledger_audit(ledger, fault, &file, &error);
        assert(status == SPL_OK || strstr(error.message, ", share "));
    }
    spl_share_set shares;
    if (spl_share_ledger_shares(ledger, &shares, NULL) != SPL_OK)
        abort();
    if (shares.count > 0 && !ledger->given_up)
        assert((status == SPL_OK) ==
               (shares.runs->first == 1 && shares.runs->last == shares.total));
    free(shares.runs);
}

static void read_summaries(const char *text, size_t size)
{
    spl_input *input;
    spl_json_reader *reader = open_text(text, size, &input);
    spl_share_ledger ledger = {0};
    while (spl_json_more(reader)) {
        spl_summary_document document;
        spl_error error = {0};
        spl_status status = spl_summary_document_read(reader, &document, &error);
        const spl_share_origin origin = {"input", document.about.line};
        if (status == SPL_OK)
            status = spl_share_ledger_enter(&ledger, &document.mark, origin, &error);
        assert(status == SPL_OK || error.message[0]);
        spl_summary_document_free(&document);
    }
    audit(&ledger);
    spl_share_ledger_free(&ledger);
    spl_json_close(reader);
    spl_input_close(input);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *text = (const char *)data;
    size_t bad;
    spl_buffer output = rewrite(text, size, &bad);
    assert(spl_utf8_is_valid(output.bytes, output.length));
    if (output.length > 0)
        assert_rewritten(output.bytes, output.length, output, 0);
    if (output.length > 0 && size % 16 == 0 && size < SPL_JSON_WINDOW && text[0] == '{' && text[1])
        check_across_windows(text, size, output, bad);
    free(output.bytes);
    read_summaries(text, size);
    return 0;
}
