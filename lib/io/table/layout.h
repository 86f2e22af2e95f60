/* Recognising how a data set is laid out, from its first lines. */
#ifndef SPL_IO_TABLE_LAYOUT_H
#define SPL_IO_TABLE_LAYOUT_H

#include "base/error.h"
#include "io/table/row_template.h"
#include "io/table/text.h"

enum { SPL_MAX_COLUMNS = 100000 };

#define SPL_NO_COLUMN SIZE_MAX

void spl_table_warn(const spl_table_options *options, size_t line, const char *format, ...)
    SPL_PRINTF(3, 4);

/* The separator of the rows among some lines. */
char spl_separator_recognise(spl_slice lines, const spl_dialect *dialect,
                             const spl_table_options *options);

/* What stands above the rows */

enum { SPL_MAX_HEADINGS = 4 };

/* A first line that may only count the rows below it. */
typedef struct {
    size_t line;      /* 0 if there is none */
    double totals[2]; /* what it may claim, or 0 */
    bool left_out;    /* as it is not as wide as the rows; it is an error if the claim is wrong */
} spl_row_count;

static inline bool spl_row_count_is(const spl_row_count *count, size_t rows)
{
    return rows >= 2 && (count->totals[0] == (double)rows || count->totals[1] == (double)rows);
}

typedef struct {
    spl_slice rows; /* the lines from the first row on; none if there is no row */
    size_t line;    /* the number of the first */
    size_t width;
    bool whole;                           /* these are all the rows of the data set */
    bool keyed;                           /* the rows start with text */
    spl_slice headings[SPL_MAX_HEADINGS]; /* the lines just above, nearest first */
    size_t heading_count;

    /* From spl_head_review. */
    size_t second_line;
    bool numbered;          /* the first column has distinct whole numbers */
    bool numbered_from_one; /* and they are 1, 2, 3, ... */
    bool has_frame_header;  /* the heading is surely one, though it is all numbers */
    spl_row_count count;

    spl_slice above;   /* all lines since the last data set, comments included */
    size_t above_line; /* the number of the first */
} spl_head;

/* `line` is the number of the first of `lines`. */
spl_status spl_head_find(spl_slice lines, size_t line, const spl_dialect *dialect,
                         const spl_table_options *options, spl_head *head, spl_error *error);

/* Takes a first row that is a header or a count off the rows. A count is known to be right only
 * after the last row, which `live` input may never reach. */
void spl_head_review(spl_head *head, const spl_dialect *dialect, const spl_table_options *options,
                     bool live);

/* Takes the next line that has the width of a row off head->rows, and stores up to `room` fields.
 */
bool spl_head_take_row(spl_head *head, const spl_dialect *dialect, const spl_table_options *options,
                       spl_field *fields, size_t room);

/* The NODATA_value of an ESRI grid among the lines above the rows, or NaN. */
double spl_head_nodata(const spl_head *head);

/* Column names */

typedef struct {
    char **names; /* NULL if there is no header */
    size_t count;
    bool spare; /* the header has one more, for remarks that few rows have */
    spl_shown_field spare_name;
    size_t misfit; /* without a header: the names on a line that looks like one, or 0 */
} spl_names;

void spl_names_free(spl_names *names);

/* Takes the names from the header among the headings. If there is none, it keeps those of an
 * earlier block, provided that they are as many as the columns. */
spl_status spl_names_read(const spl_head *head, const spl_dialect *dialect,
                          const spl_table_options *options, spl_names *names, spl_error *error);

/* Takes the first item off a comma list, leaving NULL after the last. */
spl_slice spl_list_take(const char **list);

/* Whether the options ask for a column by this name, in a table of `width` columns. */
bool spl_names_asked_for(const spl_table_options *options, spl_slice name, size_t width);

/* Whether every name that the options ask for is among these. */
bool spl_names_suffice(const spl_names *names, const spl_table_options *options);

static inline bool spl_names_are_needed(const spl_table_options *options)
{
    return !spl_names_suffice(&(spl_names){0}, options);
}

/* Finds one of `width` columns by number or name. `option` is for the message. */
spl_status spl_names_find(const spl_names *names, size_t width, spl_slice item, const char *option,
                          size_t *column, spl_error *error);

/* Columns */

typedef enum {
    SPL_ROLE_UNUSED,
    SPL_ROLE_NUMBER,
    SPL_ROLE_DATE,
    SPL_ROLE_DAY,        /* a date whose time is in the next column */
    SPL_ROLE_SPLIT_DATE, /* a date that --date-format reads from this column and the next ones */
    SPL_ROLE_DATE_PART,  /* one of those */
    SPL_ROLE_TEXT,       /* left out, and must not hold a number */
    SPL_ROLE_EMPTY,      /* likewise */
} spl_role;

static inline bool spl_role_is_read(spl_role role)
{
    return role == SPL_ROLE_NUMBER || role == SPL_ROLE_DATE || role == SPL_ROLE_DAY ||
           role == SPL_ROLE_SPLIT_DATE;
}

/* What the first value of a column sets for all the others. */
typedef struct {
    const char *unit; /* as in spl_amount */
    bool dateless;    /* the times have no date */
} spl_column_form;

/* Zeroed, it is empty. It serves one data set after another. */
typedef struct {
    size_t width;
    spl_role *roles;
    spl_column_form *forms;
    size_t *picks; /* the columns of the parameters, of the values and of the weight */
    size_t pick_count;
    spl_text_place *carried; /* the columns that pass through as text */
    size_t carried_count;
    bool *undecided; /* for each column: it is read as values, but may turn out to hold text */
    size_t vars, dim;
    bool counted; /* the parameter is the position of the row, and has no pick */
    bool weighted;
    bool keeps_missing;
    bool each;         /* as in the options */
    bool either_order; /* some dates do not show by their form whether the day is first */
    size_t key;        /* the column of --group, or SPL_NO_COLUMN */
    size_t clock; /* the first parameter, from 0, that is a time without a date, or SPL_NO_COLUMN */
    size_t first_line, second_line; /* of the rows */
    spl_row_count count;
    spl_row_template row_template;
    spl_names names;
    size_t warned; /* a hash of the columns that the last data set left out */
} spl_table_layout;

void spl_layout_free(spl_table_layout *layout);

/* Chooses the columns by the options and by what the rows hold. `head` has no lines for a binary
 * table. */
spl_status spl_layout_choose(spl_table_layout *layout, const spl_head *head,
                             const spl_dialect *dialect, const spl_table_options *options,
                             spl_error *error);

/* The name of a column, or "". */
static inline const char *spl_layout_name(const spl_table_layout *layout, size_t column)
{
    return layout->names.names ? layout->names.names[column] : "";
}

/* A column for a message: its number, and its name if it has one. */
spl_shown_field spl_layout_show(const spl_table_layout *layout, size_t column);

/* Fills in all of an empty table that the layout tells. */
spl_status spl_layout_describe(const spl_table_layout *layout, spl_table *table, spl_error *error);

/* Notation */

/* Infers the decimal mark and the order of day and month, where they are unknown, from the next
 * `length` bytes of the text; if those are ambiguous, from up to `reach` bytes. What has been
 * looked through in vain, up to line *searched, is not looked through again. */
spl_status spl_notation_infer(spl_text *text, size_t length, size_t reach,
                              const spl_table_layout *layout, spl_dialect *dialect,
                              size_t *searched, spl_error *error);

/* Read a field that is not missing, or say why it cannot be read. `clock` is NULL, or the time that
 * goes with the date; *hash is its spl_cell_digit_hash. */
spl_status spl_notation_number(spl_field field, spl_column_form form, const spl_dialect *dialect,
                               double *value, spl_error *error);
spl_status spl_notation_date(spl_field field, const spl_field *clock, spl_column_form form,
                             const spl_dialect *dialect, double *seconds, uint16_t *hash,
                             spl_error *error);

spl_status spl_notation_refuse_zone(spl_field field, spl_error *error);

/* The fields of a date as one. Too long a date is cut, and so refused. */
typedef struct {
    char text[128];
} spl_date_room;

spl_field spl_notation_join(const spl_field *fields, size_t count, char joint, spl_date_room *room);

/* Whether the pattern, or if it is NULL a form that we recognise, reads all of the text. A pattern
 * for the day alone allows a time after it. */
bool spl_notation_scan_date(spl_slice text, const char *pattern, spl_written_date *date);

#endif
