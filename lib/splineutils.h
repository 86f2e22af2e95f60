/* splineutils: B-spline functions, curves, surfaces and volumes. See splineutils(3).
 *
 * The library never prints or exits, and has no mutable global state. A call that can fail returns
 * a status and describes the fault in `error`, which may be NULL. Outputs belong to the caller:
 * they are overwritten, not freed, and after a failure they are empty and safe to free. An output
 * must not be one of the inputs. Axes count from 0.
 *
 * Options come in structs. Zeroed, or NULL in their place, they ask for the default; set their
 * members by name. Those that may grow end in `reserved`, from which later releases take new
 * members, so that neither sources nor binaries break. The same goes for structs of results. */
#ifndef SPLINEUTILS_H
#define SPLINEUTILS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SPL_VERSION "0.1.0"

#define SPL_MAX_DEGREE 63
#define SPL_MAX_VARS 8
#define SPL_MAX_COEFS 2147483647

/* Room for later members. Leave it zeroed. */
typedef struct {
    uint64_t words[8];
} spl_reserved;

/* Errors */

typedef enum {
    SPL_OK,
    SPL_BAD_REQUEST,  /* the arguments conflict, whatever the data */
    SPL_BAD_DATA,     /* malformed input, or data that do not suit the request */
    SPL_OUTSIDE,      /* a position lies outside the domain */
    SPL_UNDETERMINED, /* the data do not determine every coefficient */
    SPL_LIMIT,        /* past a stated limit, or past the range of a double */
    SPL_NO_MEMORY,
    SPL_IO,
    SPL_MISSED /* the result is there, but misses the tolerance asked for */
} spl_status;

typedef struct {
    size_t row;  /* the row of the caller's array that is at fault, from 1; else 0 */
    size_t line; /* the line of the text that is at fault, from 1; else 0 */
    char message[512];

    /* The positions that the message names, for a caller that can say more about them. */
    size_t axis; /* on which they lie, from 1; 0 if that is not known */
    size_t position_count;
    struct {
        double value;
        size_t end; /* of its digits in the message */
    } positions[6];
} spl_error;

/* Splines */

/* `count` B-splines on count + degree + 1 knots, which never fall and occur at most degree + 1
 * times each. The domain is [knots[degree], knots[count]], or all the knots' range if
 * count <= degree. A periodic basis is stored unwrapped: its knots go on periodically on both sides
 * of the domain, and a spline repeats its first `degree` coefficients at the end. */
typedef struct {
    size_t degree;
    size_t count;
    double *knots;
    bool periodic;
} spl_basis;

/* A map from `vars` parameters to `dim` values. The coefficients are stored with the first axis
 * outermost and the components innermost. `weights` is NULL, or holds one positive number for each
 * control point; the coefficients are not premultiplied. The spline owns its arrays. */
typedef struct {
    size_t vars;
    size_t dim;
    spl_basis axes[SPL_MAX_VARS];
    double *coefs;
    double *weights;
} spl_spline;

/* Checks a spline whose arrays may be anybody's. All other calls expect one that passes. */
spl_status spl_spline_check(const spl_spline *spline, spl_error *error);

spl_status spl_spline_copy(const spl_spline *spline, spl_spline *copy, spl_error *error);

/* Frees a spline that the library made, and leaves it empty. */
void spl_spline_free(spl_spline *spline);

/* The number of control points. */
size_t spl_spline_size(const spl_spline *spline);

typedef struct {
    double low, high;
} spl_range;

spl_range spl_basis_domain(const spl_basis *basis);

/* Evaluation */

typedef enum { SPL_FROM_RIGHT, SPL_FROM_LEFT } spl_side;

typedef enum {
    SPL_EXTRAPOLATE_ERROR,
    SPL_EXTRAPOLATE_NAN,
    SPL_EXTRAPOLATE_CONSTANT,   /* the value at the end */
    SPL_EXTRAPOLATE_LINEAR,     /* along the tangent there */
    SPL_EXTRAPOLATE_POLYNOMIAL, /* the end piece goes on */
    SPL_EXTRAPOLATE_BASIS       /* the plain sum of B-splines, which is 0 beyond the knots */
} spl_extrapolation;

/* Zeroed, or NULL in its place: values, from the right at knots, and an error outside the domain.
 * A periodic axis always wraps. */
typedef struct {
    size_t derivative[SPL_MAX_VARS];
    spl_side side;
    spl_extrapolation extrapolation;
} spl_eval_options;

/* Reads `count` positions of `vars` numbers from x, and writes `dim` values for each. A position
 * with a NaN gives NaNs.
 *
 * In the domain, on this and every other way to it, a value errs by at most 8 (degree + 1)
 * DBL_EPSILON times the sum of |c_j| B_j(x). A constant and a clamped end are exact. splineutils(7)
 * has the bound for derivatives, weights and several axes. */
spl_status spl_eval(const spl_spline *spline, const spl_eval_options *options, const double *x,
                    size_t count, double *values, spl_error *error);

/* The same on the grid of counts[a] positions x[a] along each axis a; the last runs fastest. */
spl_status spl_eval_grid(const spl_spline *spline, const spl_eval_options *options,
                         const double *const *x, const size_t *counts, double *values,
                         spl_error *error);

/* A spline prepared for many calls. It refers to the spline, which must outlive it unchanged, and
 * any number of threads may use it at once. */
typedef struct spl_evaluator spl_evaluator;

/* `expected` is roughly the number of positions to come, or SIZE_MAX: it decides which tables are
 * worth building. */
spl_status spl_evaluator_new(const spl_spline *spline, const spl_eval_options *options,
                             size_t expected, spl_evaluator **evaluator, spl_error *error);
spl_status spl_evaluator_run(const spl_evaluator *evaluator, const double *x, size_t count,
                             double *values, spl_error *error);
void spl_evaluator_free(spl_evaluator *evaluator);

/* The same at one position, for a caller that asks many times, as a solver does. `*hint` remembers
 * the piece between calls: start it at 0, and keep one for each thread. Any hint gives the same
 * values. It is quickest on a function or curve that was prepared for SIZE_MAX positions. */
spl_status spl_evaluator_at(const spl_evaluator *evaluator, const double *x, size_t *hint,
                            double *values, spl_error *error);

/* Splines from splines */

typedef enum { SPL_INSERT_FASTEST, SPL_INSERT_OSLO, SPL_INSERT_BOEHM } spl_insertion;

/* The same spline with `count` more knots on one axis. They come in any order, and lie in the
 * domain; on a periodic axis they are wrapped into it. */
spl_status spl_insert_knots(const spl_spline *spline, size_t axis, const double *knots,
                            size_t count, spl_insertion algorithm, spl_spline *out,
                            spl_error *error);

/* The same spline on its domain, not periodic, with degree + 1 knots at each end of one axis. */
spl_status spl_clamp(const spl_spline *spline, size_t axis, spl_spline *out, spl_error *error);

/* Splines from data */

/* `count` rows of finite numbers: a parameter, `dim` values, and unless w is NULL a weight >= 0,
 * which multiplies the squared residual. */
typedef struct {
    size_t count;
    size_t dim;
    const double *x;
    const double *y;
    const double *w;
} spl_points;

/* The same with `vars` parameters in each row of x. */
typedef struct {
    size_t count, vars, dim;
    const double *x, *y, *w;
} spl_scatter;

typedef enum {
    SPL_KNOTS_OPEN,     /* left to the method */
    SPL_KNOTS_UNIFORM,  /* `intervals` of one length */
    SPL_KNOTS_QUANTILE, /* `intervals` with equal shares of the distinct x */
    SPL_KNOTS_INTERIOR, /* `knots` lie inside the domain */
    SPL_KNOTS_VECTOR    /* `knots` are all of them */
} spl_knot_choice;

/* The options for one axis of a spline that is to be made. */
typedef struct {
    size_t degree;
    bool has_degree; /* if false, the method chooses: mostly 3 */
    spl_knot_choice choice;
    size_t intervals;
    const double *knots;
    size_t knot_count;
    bool has_range; /* if false, the domain is that of the knot vector or of the data */
    spl_range range;
    bool periodic;
    spl_reserved reserved;
} spl_space;

typedef enum { SPL_CRITERION_NONE, SPL_CRITERION_GCV, SPL_CRITERION_REML } spl_criterion;

/* What a fit says of itself: the member `fit` of spline-json(5). There is none if `points` is 0,
 * and a figure that does not apply is NaN. */
typedef struct {
    size_t points;
    double rss, rms, max_error, lambda, df, gcv, correlation;
    spl_criterion criterion;
    double aspect[SPL_MAX_VARS]; /* for each parameter, or all 0 */
    double *covariance;          /* NULL, or `band` entries for each control point; owned */
    size_t band;
    spl_reserved reserved;
} spl_report;

typedef enum {
    SPL_END_NOT_A_KNOT,
    SPL_END_NATURAL,  /* odd degrees */
    SPL_END_PERIODIC, /* both ends; the last row repeats the values of the first */
    SPL_END_SLOPE,    /* this and the next three: cubics */
    SPL_END_SECOND,
    SPL_END_SECANT,
    SPL_END_BESSEL,
    SPL_END_REST /* odd degrees d: the derivatives 1 to (d - 1)/2 are 0 */
} spl_end_kind;

typedef struct {
    spl_end_kind kind;
    const double *value; /* `dim` numbers, for SPL_END_SLOPE and SPL_END_SECOND */
} spl_end;

/* The spline through points with strictly rising x. `ends` holds the left and the right condition,
 * or is NULL for not-a-knot. The knots are data points for an odd degree, else midpoints. Weights
 * play no part. */
spl_status spl_interpolate(const spl_points *points, size_t degree, const spl_end *ends,
                           spl_spline *out, spl_error *error);

/* The same in a given basis, which has a B-spline for each point and each end condition. */
spl_status spl_interpolate_in(const spl_points *points, const spl_basis *basis, const spl_end *ends,
                              spl_spline *out, spl_error *error);

/* counts[a] strictly rising lines x[a] along each axis a, and `dim` finite values at each crossing,
 * with the last axis running fastest. Unless w[a] is NULL it holds a weight >= 0 for each line, and
 * the weight of a crossing is the product of those of its lines. */
typedef struct {
    size_t vars, dim;
    size_t counts[SPL_MAX_VARS];
    const double *x[SPL_MAX_VARS];
    const double *w[SPL_MAX_VARS];
    const double *values;
} spl_grid;

/* The not-a-knot spline through the grid's values, of degrees[a] along axis a. Weights play no
 * part. */
spl_status spl_interpolate_grid(const spl_grid *grid, const size_t *degrees, spl_spline *out,
                                spl_error *error);

/* The spline in `basis` with the least weighted sum of squared residuals. The points come in any
 * order, and lie in the domain unless the basis is periodic. */
spl_status spl_least_squares(const spl_points *points, const spl_basis *basis, spl_spline *out,
                             spl_error *error);

/* Bases */

/* Checks a basis whose knots may be anybody's. The other calls expect one that passes. */
spl_status spl_basis_check(const spl_basis *basis, spl_error *error);

/* The basis that a space describes; its knots must not be open. The data's `count` parameters lie
 * `stride` apart, in any order, and are read only if spl_space_needs_data says so. */
spl_status spl_basis_from_space(const spl_space *space, const double *x, size_t count,
                                size_t stride, spl_basis *basis, spl_error *error);

/* Whether the range or the knots are left to the data. */
bool spl_space_needs_data(const spl_space *space);

/* Frees a basis that the library made, and leaves it empty. */
void spl_basis_free(spl_basis *basis);

/* count + degree + 1. */
size_t spl_knot_count(const spl_basis *basis);

/* The number of coefficients that can be chosen freely: without those that a period repeats. */
size_t spl_basis_freedom(const spl_basis *basis);

/* Whether count <= degree, so that no knot interval has all its B-splines. spl_clamp cures that. */
bool spl_basis_is_short(const spl_basis *basis);

/* Whether it is not periodic and has degree + 1 knots at each end. */
bool spl_basis_is_clamped(const spl_basis *basis);

/* The Greville abscissa of B-spline `index`: the mean of the `degree` knots inside its support, or
 * for degree 0 the middle of that. NaN if there is no such B-spline. */
double spl_knot_average(const spl_basis *basis, size_t index);

/* x moved by whole periods into [low, high); from the left, into (low, high]. */
double spl_wrap(spl_range period, double x, spl_side side);

/* Writes the B-splines themselves, a row for each position; weights play no part. A dense row has
 * every product of B-splines, in the order of the coefficients. A sparse one has for each axis the
 * index, from 1, of the first that acts, and then the products of degree + 1 from each axis. */
spl_status spl_basis_rows(const spl_spline *spline, const spl_eval_options *options, bool sparse,
                          const double *x, size_t count, double *rows, spl_error *error);
size_t spl_basis_row_width(const spl_spline *spline, bool sparse);

/* Writes `dim` values for each of `count` positions: the blossom of the polynomial piece there, at
 * `degree` arguments for each axis in turn. It has no derivatives, and no constant or linear
 * extrapolation. */
spl_status spl_eval_blossoms(const spl_spline *spline, const spl_eval_options *options,
                             const double *arguments, const double *x, size_t count, double *values,
                             spl_error *error);

/* Writes the degree + 1 Bézier points of a curve on [knots[span], knots[span + 1]], which has a
 * length, and degree <= span < count. Each has `dim` numbers and, if there is one, its weight. */
spl_status spl_bezier_points(const spl_spline *curve, size_t span, double *points,
                             spl_error *error);

/* Splines from control points */

/* One axis of a control net. Unless the space says otherwise the domain is [0, 1], the knots are
 * uniform, and the degree is 3, or as high as an open polygon allows. */
typedef struct {
    size_t points; /* without those that a period repeats; on a lone axis, 0 means all */
    spl_space space;
    bool bezier; /* one piece, or with a degree a chain; interior knots are then its joints */
    spl_reserved reserved;
} spl_net_axis;

/* The spline whose control points are net->y, the last of `vars` axes running fastest. net->w is
 * NULL or holds their NURBS weights, and net->x is not read. */
spl_status spl_make(const spl_points *net, size_t vars, const spl_net_axis *axes, spl_spline *out,
                    spl_error *error);

/* Interpolation by any method */

/* From SPL_METHOD_BESSEL to SPL_METHOD_STEFFEN they are local cubics with estimated slopes. */
typedef enum {
    SPL_METHOD_SPLINE, /* as smooth as the degree allows */
    SPL_METHOD_LINEAR,
    SPL_METHOD_STEP, /* each value holds up to the next point */
    SPL_METHOD_BESSEL,
    SPL_METHOD_CATMULL_ROM, /* another name for the last */
    SPL_METHOD_CARDINAL,
    SPL_METHOD_PCHIP,
    SPL_METHOD_AKIMA,
    SPL_METHOD_MAKIMA,
    SPL_METHOD_STEFFEN,
    SPL_METHOD_POLYNOMIAL, /* one piece through all the points */
    SPL_METHOD_HERMITE     /* each row of y holds its values, and then as many slopes */
} spl_method;

/* What to make of rows with equal x. */
typedef enum {
    SPL_REPEATS_ERROR,
    SPL_REPEATS_MEAN, /* weighted */
    SPL_REPEATS_FIRST,
    SPL_REPEATS_LAST,
    SPL_REPEATS_DERIVATIVES, /* the value, and then the first, second, ... derivative */
    SPL_REPEATS_JUMP /* the limits from the left and the right; each side is treated alone */
} spl_repeats;

/* The default is the not-a-knot cubic spline, or the polynomial through fewer than four points.
 * Only SPL_METHOD_SPLINE takes knots, or a degree other than the method's own. */
typedef struct {
    spl_method method;
    spl_space space;    /* if it is periodic, so are the ends */
    spl_end ends[2];    /* with a local cubic, not-a-knot leaves an end to the method */
    size_t end_dims[2]; /* if not 0: an end's value has so many numbers, used over and over */
    double period;      /* if positive: periodic, for data without the closing row */
    double tension;     /* for SPL_METHOD_CARDINAL: 0 is none, and 1 makes every slope 0 */
    bool sort;          /* otherwise x must rise or fall throughout */
    spl_repeats repeats;
    spl_reserved reserved;
} spl_interp_options;

/* Causes of SPL_BAD_DATA that other options would cure. */
typedef enum {
    SPL_FAULT_NONE,
    SPL_FAULT_ORDER,      /* x turns back */
    SPL_FAULT_REPEAT,     /* two rows have the same x */
    SPL_FAULT_UNCLOSED,   /* the ends are periodic, but the last row is not the first again */
    SPL_FAULT_PAST_PERIOD /* the rows span the period, or more */
} spl_interp_fault;

typedef struct {
    size_t outside;     /* rows that were left out, as they lie outside the space's range */
    double lost_digits; /* to rounding, of a value's 16; 0 if there was no cause to estimate it */
    bool uneven;        /* one cause: a gap in x is 1e8 times as wide as the next */
    spl_interp_fault fault;
    size_t rows[2]; /* from 1: the two that are out of order or repeated */
    spl_reserved reserved;
} spl_interp_report;

/* Refuses options that cannot work for any data. */
spl_status spl_interp_check(const spl_interp_options *options, spl_error *error);

/* The curve through the points. Rows of weight 0 are left out. `report` may be NULL, and is filled
 * in after a failure too; at a high degree it costs a second solution. */
spl_status spl_interpolate_with(const spl_points *points, const spl_interp_options *options,
                                spl_spline *out, spl_interp_report *report, spl_error *error);

/* Parameters for points that have none */

/* The step from a point to the next is their distance to the power 1, 0, 1/2 or `exponent`. */
typedef enum {
    SPL_PARAM_CHORD,
    SPL_PARAM_UNIFORM,
    SPL_PARAM_CENTRIPETAL,
    SPL_PARAM_POWER
} spl_param_method;

typedef struct {
    spl_param_method method;
    double exponent;
    bool closed;    /* end on the first point, which is added or replaces its rounded copy */
    bool normalize; /* end at 1 */
    spl_reserved reserved;
} spl_param_options;

/* Points with strictly rising parameters from 0. It owns `storage`, in which they lie. */
typedef struct {
    spl_points points;
    double *storage;
    size_t dropped;       /* the points left out because they would not raise the parameter */
    size_t first_dropped; /* the row of the first of them, from 1; else 0 */
    spl_reserved reserved;
} spl_path;

/* Reads only the values of `points`. */
spl_status spl_parametrize(const spl_points *points, const spl_param_options *options,
                           spl_path *path, spl_error *error);
void spl_path_free(spl_path *path);

/* For an open net of rows x columns points, at least 2 x 2, writes a u for each row and a v for
 * each column. They rise strictly from 0 to 1, and are the means of those of the net's lines,
 * without lines that collapse to a point. */
spl_status spl_parametrize_net(const spl_points *points, size_t rows, size_t columns,
                               const spl_param_options *options, double *u, double *v,
                               spl_error *error);

/* Quasi-interpolation: each coefficient from a few samples nearby */

typedef enum {
    SPL_QUASI_POINTS,      /* past degree 7 it would magnify rounding, and is SPL_QUASI_L2 */
    SPL_QUASI_SCHOENBERG,  /* variation diminishing */
    SPL_QUASI_THREE_POINT, /* degree 2 */
    SPL_QUASI_FIVE_POINT,  /* degree 3 */
    SPL_QUASI_TAYLOR,      /* de Boor and Fix: it samples derivatives too */
    SPL_QUASI_L2           /* the best approximation, which is not local */
} spl_quasi_method;

/* The calls below take one for each axis. The space has uniform or listed knots and no period;
 * without a range, it has that of the samples or the spline. */
typedef struct {
    spl_quasi_method method;
    spl_space space;
    spl_reserved reserved;
} spl_quasi_axis;

/* Where to sample: on the grid of counts[a] rising positions x[a] along each axis a. */
typedef struct {
    size_t vars;
    size_t total; /* the product of the counts */
    size_t counts[SPL_MAX_VARS];
    double *x[SPL_MAX_VARS];
    size_t orders[SPL_MAX_VARS]; /* to sample: the value, and orders[a] - 1 derivatives */
    spl_reserved reserved;
} spl_sites;

spl_status spl_quasi_sites(size_t vars, const spl_quasi_axis *axes, spl_sites *sites,
                           spl_error *error);
void spl_sites_free(spl_sites *sites);

/* The spline from one row for each site, in any order; otherwise the status is SPL_UNDETERMINED. A
 * site may be rounded to six digits, if that is far less than the way to the next. A row has the
 * values, then those of each derivative, the order on the last axis running fastest. Unless it is
 * NULL, *loss is the relative error that knots far outside the domain cause. */
spl_status spl_quasi_of_samples(const spl_scatter *samples, const spl_quasi_axis *axes,
                                spl_spline *out, double *loss, spl_error *error);

/* The same with a spline as the function that is sampled. */
spl_status spl_quasi_of_spline(const spl_spline *function, const spl_quasi_axis *axes,
                               spl_spline *out, double *loss, spl_error *error);

/* A spline that follows measured rows as they come, by local least squares. Rows whose x agree up
 * to rounding count as one, their weighted mean. */
typedef struct spl_quasi_stream spl_quasi_stream;

/* Is lent each polynomial piece, clamped, as soon as no later row can change it. */
typedef spl_status spl_piece_handler(void *context, const spl_spline *piece, spl_error *error);

typedef struct {
    size_t degree;
    bool has_degree;            /* if false, 3 */
    size_t every;               /* a knot at every so many rows, by default 10, and at the last */
    spl_piece_handler *handler; /* if set, memory does not grow with the rows */
    void *context;
    spl_reserved reserved;
} spl_quasi_stream_options;

spl_status spl_quasi_stream_new(size_t dim, const spl_quasi_stream_options *options,
                                spl_quasi_stream **stream, spl_error *error);

/* x must never fall. After a failure the stream can only be freed. */
spl_status spl_quasi_stream_add(spl_quasi_stream *stream, const spl_points *rows, spl_error *error);

/* Ends the stream. The handler gets the last pieces; without one, `out` gets the whole spline. */
spl_status spl_quasi_stream_finish(spl_quasi_stream *stream, spl_spline *out, spl_error *error);
void spl_quasi_stream_free(spl_quasi_stream *stream);

/* Calculus and arithmetic
 *
 * Unless they say otherwise, the calls from here to the covariance serve every spline: rational,
 * periodic, unclamped, or with a short axis, which is one with count <= degree. */

/* The derivative of each piece, on the same domain: a jump leaves no trace. The degree falls by
 * `order`, and past the degree the result is 0, of degree 0. A short axis comes out clamped. This
 * and the next refuse a rational spline, unless `order` is 0. */
spl_status spl_derivative(const spl_spline *spline, size_t axis, size_t order, spl_spline *out,
                          spl_error *error);

/* Integrates `order` times from the left end of the domain. A periodic axis stays so as long as
 * the integral over a period is 0 up to rounding; any other comes out clamped. */
spl_status spl_antiderivative(const spl_spline *spline, size_t axis, size_t order, spl_spline *out,
                              spl_error *error);

/* a + factor * b, for splines with equally many components and the same domain; else SPL_OUTSIDE.
 * The degree is the higher of the two, or with unlike weights their sum. An axis is periodic if it
 * is in both, and else clamped. Knots of the two that differ only by rounding become one. */
spl_status spl_add(const spl_spline *a, double factor, const spl_spline *b, spl_spline *out,
                   spl_error *error);

/* Likewise the product, component by component; a factor with one component goes with each of the
 * other's. The degrees add up. */
spl_status spl_multiply(const spl_spline *a, const spl_spline *b, spl_spline *out,
                        spl_error *error);

/* Parts */

/* The spline on a part of the domain of one axis, clamped there. On a periodic axis the part may
 * lie anywhere, and be longer than a period. A knot within rounding of an end is left out. */
spl_status spl_restrict(const spl_spline *spline, size_t axis, spl_range part, spl_spline *out,
                        spl_error *error);

/* Writes the clamped parts between `count` cuts, from left to right, into room for count + 1. The
 * cuts come in any order and lie in the domain, or wrap into it. Repeats and the domain's ends cut
 * nothing, nor do positions within rounding of those. */
spl_status spl_split(const spl_spline *spline, size_t axis, const double *cuts, size_t count,
                     spl_spline *parts, size_t *part_count, spl_error *error);

/* One spline from `count` parts, each domain shifted to follow the last. They have equally many
 * components, and the same domains on the other axes. The degrees are the highest among them. Where
 * two meet up to rounding the knot occurs degree times, and else once more. If `out` is NULL, this
 * only checks that the parts suit each other. */
spl_status spl_join(const spl_spline *parts, size_t count, size_t axis, spl_spline *out,
                    spl_error *error);

/* The spline of the other parameters, of which there must be one, where that of `axis` is x. A
 * periodic axis wraps. At a jump the value is taken as in evaluation. */
spl_status spl_slice_at(const spl_spline *spline, size_t axis, double x, spl_spline *out,
                        spl_error *error);

/* Transforms */

/* Runs through one axis backwards, on the same domain. */
spl_status spl_reverse(const spl_spline *spline, size_t axis, spl_spline *out, spl_error *error);

/* Shifts and stretches the parameter of one axis to a rising range. */
spl_status spl_move_domain(const spl_spline *spline, size_t axis, spl_range domain, spl_spline *out,
                           spl_error *error);

/* Multiply by, or add, one number for each component; or if `count` is 1 the same for all. */
spl_status spl_scale(const spl_spline *spline, const double *factors, size_t count, spl_spline *out,
                     spl_error *error);
spl_status spl_translate(const spl_spline *spline, const double *offsets, size_t count,
                         spl_spline *out, spl_error *error);

/* Maps each value y to A y + b. `matrix` holds the `rows` rows of [A | b], of dim + 1 numbers. */
spl_status spl_affine(const spl_spline *spline, const double *matrix, size_t rows, spl_spline *out,
                      spl_error *error);

/* Puts the parameters in front of the values. The result is not periodic. Degree 0 becomes 1, and
 * each degree of a rational spline rises by 1. */
spl_status spl_graph(const spl_spline *spline, spl_spline *out, spl_error *error);

/* Other knots and degrees */

/* The same spline with the degree of one axis `by` higher. That axis stays periodic, or else comes
 * out clamped. */
spl_status spl_elevate(const spl_spline *spline, size_t axis, size_t by, spl_spline *out,
                       spl_error *error);

/* Steps that are taken in this order. A short axis is always clamped. */
typedef struct {
    bool clamp;
    const double *knots; /* `count` to insert, as by spl_insert_knots */
    size_t count;
    size_t times; /* copies of each; 0 means 1 */
    size_t parts; /* equal ones, to cut every interval into; 0 means 1 */
    bool bezier;  /* make each knot inside the domain, and a periodic seam, occur `degree` times */
    spl_insertion algorithm;
    spl_reserved reserved;
} spl_refine_options;

/* The same spline with more knots on one axis. */
spl_status spl_refine(const spl_spline *spline, size_t axis, const spl_refine_options *options,
                      spl_spline *out, spl_error *error);

/* Writes `count` rows, from `first` on, of the matrix that takes coefficients in `basis` to those
 * in `finer`, which refining or clamping has made of it. A row is degree + 1 values, from column
 * columns[i] on; those past the last column are 0. */
spl_status spl_insertion_matrix(const spl_basis *basis, const spl_basis *finer, size_t first,
                                size_t count, size_t *columns, double *values, spl_error *error);

/* Clamps, in place, the short axes of a spline that the library made; with `all`, every axis. After
 * a failure the spline is still the same map. */
spl_status spl_clamp_axes(spl_spline *spline, bool all, spl_error *error);

/* Undoes spl_clamp for a polynomial spline. `basis` is not short or periodic, and differs from that
 * of the axis only outside the domain. Far outer knots may need coefficients so large that the
 * values drown in their rounding: unless NULL, *loss is the change relative to the values. */
spl_status spl_unclamp(const spl_spline *spline, size_t axis, const spl_basis *basis,
                       spl_spline *out, double *loss, spl_error *error);

/* Zeroed: all the knots, on every axis, that can go without a change beyond rounding. */
typedef struct {
    double tolerance;    /* if positive, the Euclidean distance allowed at every parameter */
    const double *knots; /* if `count` > 0, remove one copy of each of these and no others */
    size_t count;
    bool has_axis; /* if false, every axis; or for `knots`, the first */
    size_t axis;
    spl_reserved reserved;
} spl_remove_options;

/* The same spline, or nearly, on fewer knots. Only knots inside the domain go, and copies of a
 * periodic seam; an axis stays periodic, clamped or unclamped, but a short one is clamped. If a
 * listed knot is needed the fault is SPL_UNDETERMINED, and if it is not there SPL_BAD_DATA. */
spl_status spl_remove_knots(const spl_spline *spline, const spl_remove_options *options,
                            spl_spline *out, spl_error *error);

/* Polynomial pieces */

typedef enum {
    SPL_FORM_POWER, /* for each component, the coefficients of rising powers of x - left */
    SPL_FORM_BEZIER /* degree + 1 points; if `rational`, each is followed by its weight */
} spl_piece_form;

/* A curve as `count` pieces, from left to right and without gaps. */
typedef struct {
    spl_piece_form form;
    size_t count, degree, dim;
    bool rational;
    double *ends;  /* the left and the right one of each piece */
    double *coefs; /* (degree + 1) * (dim + rational) for each */
    double growth; /* a result: the factor by which the terms of the power form exceed the values */
    spl_reserved reserved;
} spl_pieces;

/* The pieces of a spline of one parameter. A rational one has no power form. */
spl_status spl_to_pieces(const spl_spline *curve, spl_piece_form form, spl_pieces *out,
                         spl_error *error);
void spl_pieces_free(spl_pieces *pieces);

/* The way back. Knots occur as seldom as they can without a change beyond rounding. */
spl_status spl_from_pieces(const spl_pieces *pieces, spl_spline *out, spl_error *error);

/* Whether the pieces are valid and each starts at the value where the one before ends, to about
 * half the digits of a double. */
bool spl_pieces_meet(const spl_pieces *pieces);

/* The covariance of an edited fit */

typedef enum {
    SPL_EDIT_BASIS,      /* the same map in another basis */
    SPL_EDIT_PART,       /* from spl_restrict or spl_split */
    SPL_EDIT_DERIVATIVE, /* from spl_derivative */
    SPL_EDIT_SHIFT,      /* from spl_translate or spl_move_domain */
    SPL_EDIT_SCALE       /* from spl_scale with one factor */
} spl_edit_kind;

typedef struct {
    spl_edit_kind kind;
    size_t order;  /* of SPL_EDIT_DERIVATIVE */
    double factor; /* of SPL_EDIT_SCALE */
    spl_reserved reserved;
} spl_edit;

/* What still holds of the report on `spline`, once `edit` has made `edited` of it. The residuals
 * and other figures hold only for SPL_EDIT_BASIS. The covariance of a polynomial curve follows,
 * unless knots were removed, the degree was raised or a variance passes the range of a double. If
 * nothing holds, `points` is 0. The caller frees the new covariance. */
spl_status spl_report_carry(const spl_report *report, const spl_spline *spline,
                            const spl_edit *edit, const spl_spline *edited, spl_report *out,
                            spl_error *error);

/* Fitting and smoothing: see spline-lsq(1) and surface-fit(1) */

typedef enum {
    SPL_FIT_DEFAULT,   /* least squares on knots that are given, and else SPL_FIT_AUTO */
    SPL_FIT_AUTO,      /* lambda by GCV, unless REML finds that too rough */
    SPL_FIT_GCV,       /* by generalised cross-validation */
    SPL_FIT_REML,      /* by restricted maximum likelihood */
    SPL_FIT_LAMBDA,    /* `amount` is lambda; on open knots, 0 is the smoothest interpolant */
    SPL_FIT_DF,        /* curves: `amount` is the degrees of freedom */
    SPL_FIT_TOLERANCE, /* curves: few free knots, and no residual above `amount` */
    SPL_FIT_RMS        /* the same for the root of the mean squared residual */
} spl_fit_mode;

/* Shapes of a curve's control polygon, to be joined by |. */
typedef enum {
    SPL_KEEP_INCREASING = 1,
    SPL_KEEP_DECREASING = 2,
    SPL_KEEP_CONVEX = 4,
    SPL_KEEP_CONCAVE = 8,
    SPL_KEEP_NONNEGATIVE = 16
} spl_shape_flag;

/* What a curve's fit can estimate beside lambda, to be joined by |. */
typedef enum {
    SPL_NOISE_CORRELATED = 1, /* the errors' correlation falls exponentially with distance */
    SPL_NOISE_VARYING = 2,    /* their size is a smooth function of x */
    SPL_ADAPTIVE = 4          /* lambda varies along x */
} spl_feature;

typedef struct {
    spl_space space;
    bool fold; /* x is moved into the range of a periodic space; else rows outside are left out */
    spl_fit_mode mode;
    double amount;
    size_t penalty;   /* the derivative that is penalised */
    bool has_penalty; /* if false, it is 2 or the degree, whichever is less */
    unsigned shapes, features;
    bool pinned;     /* through the points of least and greatest x */
    bool robust;     /* resists outliers */
    bool covariance; /* the report gets one */
    bool suggest;    /* looks, at some cost, for a feature that the data call for */
    spl_reserved reserved;
} spl_fit_options;

typedef enum {
    SPL_LAYOUT_NONE,    /* they fill at most half of the grid through them, or were not looked at */
    SPL_LAYOUT_REPEATS, /* two are at one crossing */
    SPL_LAYOUT_HOLES,
    SPL_LAYOUT_FULL
} spl_layout_kind;

/* How near to a grid the points of a surface come. Rows count from 0. */
typedef struct {
    spl_layout_kind kind;
    size_t rows[2]; /* two at one crossing; in a full grid, the first of weight 0 twice */
    size_t holes;   /* how many; in a full grid, 1 if a weight is 0 */
    double hole[SPL_MAX_VARS]; /* where the first is */
    bool filled;  /* the holes were filled smoothly, for methods that need a full grid */
    bool refused; /* the fit has failed for want of a full grid */
} spl_layout;

/* A fitted spline, and what its user should know. What does not apply is 0. */
typedef struct {
    spl_spline spline;
    spl_report report;   /* an interpolant has none */
    double rounding;     /* an estimate of the coefficients' relative error, if it may be large */
    double independent;  /* the rows that the noise is judged by, if many repeat others */
    double variance;     /* with a covariance, that of the noise at weight 1 */
    bool follows_noise;  /* the chosen lambda all but interpolates data that look noisy */
    bool knots_limit;    /* a limit on open knots, and not the noise, bounds the detail */
    size_t lone_column;  /* from 1: a value column that the shared lambda does not suit, */
    double lone_df;      /* and roughly its degrees of freedom under one of its own */
    bool overshoots;     /* an automatic fit swings far out of the data's range, */
    double overshoot[2]; /* at this x and to this value */
    unsigned suggested;  /* a feature that the data clearly call for */

    /* Of a surface, and set even after a failure. */
    spl_layout layout;
    spl_range weak[SPL_MAX_VARS]; /* with SPL_UNDETERMINED: where points are lacking, if known */
    spl_reserved reserved;
} spl_fit;

void spl_fit_free(spl_fit *fit);

/* Refuses options that no data could suit. Unless `member` is NULL, it receives the name of the one
 * at fault. */
spl_status spl_fit_check(const spl_fit_options *options, const char **member, spl_error *error);

/* The curve that follows points in any order: by default the smoothing spline, with no tuning. With
 * SPL_MISSED, `fit` is the closest to the target. */
spl_status spl_fit_curve(const spl_points *points, const spl_fit_options *options, spl_fit *fit,
                         spl_error *error);

typedef enum {
    SPL_AXIS_DEFAULT, /* least squares if there are knots or smoothing, and else interpolation */
    SPL_AXIS_INTERPOLATED,
    SPL_AXIS_FITTED, /* least squares */
    SPL_AXIS_PINNED  /* the same, through the first and the last line of a grid */
} spl_axis_method;

/* What is done along one axis of a surface. Least squares uses only the space of `interp`. */
typedef struct {
    spl_axis_method method;
    spl_interp_options interp;
} spl_axis_options;

/* By default a full grid is interpolated, and other points are smoothed. An axis that is pinned, or
 * asked to interpolate, needs a grid, whose holes are first filled smoothly. */
typedef struct {
    spl_axis_options axes[SPL_MAX_VARS];
    spl_fit_mode mode;           /* up to SPL_FIT_LAMBDA */
    double amount;               /* the weight of the thin-plate energy */
    double aspect[SPL_MAX_VARS]; /* the unit of each parameter; if all 0, SPL_FIT_AUTO may choose */
    spl_reserved reserved;
} spl_surface_options;

/* Writes the options with their defaults filled in, and then refuses what no data could suit. Axes
 * keep SPL_AXIS_DEFAULT only if the points' layout is to decide. */
spl_status spl_surface_resolve(size_t vars, const spl_surface_options *options,
                               spl_surface_options *resolved, spl_error *error);

/* The surface or volume for points in any order. Those outside the axes' ranges are SPL_OUTSIDE. */
spl_status spl_fit_surface(const spl_scatter *points, const spl_surface_options *options,
                           spl_fit *fit, spl_error *error);

/* The same for a grid, in which a NaN is a hole. */
spl_status spl_fit_grid(const spl_grid *grid, const spl_surface_options *options, spl_fit *fit,
                        spl_error *error);

/* Takes in rows, in memory that does not grow with them. That needs knots and a range that do not
 * depend on the data, and neither robustness nor features. */
typedef struct spl_accumulator spl_accumulator;

/* All that a fit needs to know of its rows. Summaries of shares of the rows merge into that of them
 * all, and can be stored and sent as text. */
typedef struct spl_summary spl_summary;

/* With `partial`, it can end in a summary. */
spl_status spl_accumulate_curve(size_t dim, const spl_fit_options *options, bool partial,
                                spl_accumulator **accumulator, spl_error *error);
spl_status spl_accumulate_surface(size_t vars, size_t dim, const spl_surface_options *options,
                                  bool partial, spl_accumulator **accumulator, spl_error *error);

/* Leaves out the rows that lie outside the range, and adds their number to *outside unless that is
 * NULL. Either all calls bring weights, or none. */
spl_status spl_accumulator_add(spl_accumulator *accumulator, const spl_scatter *rows,
                               size_t *outside, spl_error *error);

/* One of these two ends the work, after which the accumulator can only be freed. */
spl_status spl_accumulator_fit(spl_accumulator *accumulator, spl_fit *fit, spl_error *error);
spl_status spl_accumulator_summarise(spl_accumulator *accumulator, spl_summary **summary,
                                     spl_error *error);
void spl_accumulator_free(spl_accumulator *accumulator);

/* The bases and `dim` of a summary, as a spline that borrows its knots and has no coefficients. */
spl_spline spl_summary_shape(const spl_summary *summary);

/* Its rows of positive weight. */
size_t spl_summary_points(const spl_summary *summary);

/* Adds `share`, which it frees, to *total, which may be NULL at first. */
spl_status spl_summary_merge(spl_summary **total, spl_summary *share, spl_error *error);

/* The spaces of the options play no part. */
spl_status spl_summary_fit_curve(const spl_summary *summary, const spl_fit_options *options,
                                 spl_fit *fit, spl_error *error);
spl_status spl_summary_fit_surface(const spl_summary *summary, const spl_surface_options *options,
                                   spl_fit *fit, spl_error *error);

/* As spl_write_json and spl_parse_json do. */
spl_status spl_summary_write(FILE *stream, const spl_summary *summary, spl_error *error);
spl_status spl_summary_parse(const char *text, size_t length, spl_summary **summary,
                             spl_error *error);
void spl_summary_free(spl_summary *summary);

/* Measured series: see spline-resample(1)
 *
 * Here a value may be NaN, which is a hole. Each column is treated by itself, from the rows where
 * it has a value and the weight is not 0. */

typedef enum {
    SPL_SCALE_LINEAR,
    SPL_SCALE_LOG,  /* the work is done on the logarithms */
    SPL_SCALE_ANGLE /* values wrap at a full turn, and go the short way round */
} spl_value_scale;

typedef struct {
    spl_value_scale scale;
    const char *name; /* for messages; if NULL, "column" and its number from 1 */
    spl_reserved reserved;
} spl_series_column;

/* The default is pchip, across gaps of any width, and NaN beyond a column's values. */
typedef struct {
    spl_method method; /* any but SPL_METHOD_HERMITE */
    bool has_method;
    bool smooth;   /* in place of a method: the default of spl_fit_curve, on rows in any order */
    size_t degree; /* lowered where there are too few values */
    bool has_degree;
    double tension;
    bool sort; /* the rows of each call come in any order */
    spl_repeats repeats;
    double max_gap; /* if positive: values further apart are not bridged, nor see each other */
    bool log_x;
    const spl_series_column *columns; /* NULL, or one for each value */
    double turn;                      /* of angles; if 0, 360 */
    size_t derivative;                /* of the value by x, whatever the scales */
    spl_extrapolation extrapolation;  /* any but SPL_EXTRAPOLATE_BASIS */
    bool has_extrapolation;
    spl_reserved reserved;
} spl_resample_options;

/* Refuses options that cannot work for any data. It does not read `columns`. */
spl_status spl_resample_check(const spl_resample_options *options, spl_error *error);

/* Writes `dim` values for each of `count` positions. If x is NULL, it writes the rows' own values
 * with their holes filled, and `count` is not read. */
spl_status spl_resample(const spl_points *rows, const spl_resample_options *options,
                        const double *x, size_t count, double *values, spl_error *error);

/* The same for rows that come a few at a time. With a local method and rising x, results are final
 * soon after their rows, and are the same however the rows were cut into calls. */
typedef struct spl_resampler spl_resampler;

typedef struct {
    spl_range extent; /* of all x so far; low > high before the first row */
    double settled;   /* the results below this x are final */
    spl_interp_fault fault;
    double lost_digits; /* as in spl_interp_report */
    size_t gap_column;  /* from 1: a column that is bridged across 30 times its usual spacing, */
    spl_range gap;      /* and where; looked for at the end, unless there is a max_gap or log_x */
    spl_reserved reserved;
} spl_resampler_state;

/* The columns' names must outlive it. */
spl_status spl_resampler_new(size_t dim, const spl_resample_options *options,
                             spl_resampler **resampler, spl_error *error);
void spl_resampler_free(spl_resampler *resampler);

/* x must rise or fall throughout all calls. NULL for `rows` ends the series, and makes all results
 * final. After a failure only the state can be asked for. */
spl_status spl_resampler_add(spl_resampler *resampler, const spl_points *rows, spl_error *error);

spl_resampler_state spl_resampler_state_of(const spl_resampler *resampler);

/* Writes `dim` values for each of `count` positions, at which the results must be final. Any number
 * of threads may do this at once. Unless it is NULL, `known` holds as many values with holes; those
 * that are there stand, unless the options ask for smoothing or a derivative. */
spl_status spl_resampler_run(const spl_resampler *resampler, const double *x, const double *known,
                             size_t count, double *values, spl_error *error);

/* Releases the rows that only settled positions below x would need. These can no longer be run. */
void spl_resampler_forget(spl_resampler *resampler, double x);

/* Roots and extrema: see spline-solve(1)
 *
 * Here and in the next two sections a curve is any spline of one parameter. Plain arrays that a
 * call allocates are released with free(). */

typedef enum { SPL_FIND_ROOTS, SPL_FIND_EXTREMA, SPL_FIND_INFLECTIONS } spl_find;

/* In place of a component: the inflections are those of a plane curve. */
#define SPL_WHOLE_CURVE SIZE_MAX

/* Zeroed: where the first component is 0. */
typedef struct {
    spl_find find;
    size_t component;
    double level; /* for roots */
    spl_reserved reserved;
} spl_solve_options;

typedef enum {
    SPL_EVENT_UP, /* of the value; at an inflection, of the second derivative or curvature */
    SPL_EVENT_DOWN,
    SPL_EVENT_TOUCH,
    SPL_EVENT_START, /* and end of a stretch at the level */
    SPL_EVENT_END,
    SPL_EVENT_MIN,
    SPL_EVENT_MAX
} spl_event;

typedef struct {
    size_t count;
    double *x;
    double *values; /* `dim` for each event */
    spl_event *kinds;
    spl_reserved reserved;
} spl_events;

/* Finds all of a curve's roots, extrema or inflections, in rising order and linear time. */
spl_status spl_solve(const spl_spline *curve, const spl_solve_options *options, spl_events *events,
                     spl_error *error);
void spl_events_free(spl_events *events);

typedef struct {
    size_t component;
    double prominence; /* the least that is wanted */
    spl_reserved reserved;
} spl_peak_options;

/* From a maximum, go each way until the function is higher or the domain ends. The prominence is
 * the height above the higher of the two lowest points on those ways. `left` and `right` are where
 * it has first fallen by half of that; past a periodic seam they lie outside the domain. */
typedef struct {
    double x, height, prominence, left, right;
} spl_peak;

/* Allocates the peaks among the maxima that spl_solve finds, in n log n time. */
spl_status spl_find_peaks(const spl_spline *curve, const spl_peak_options *options,
                          spl_peak **peaks, size_t *count, spl_error *error);

/* Fails as SPL_LIMIT if neighbouring weights are so far apart that the spline moves a long way
 * between two doubles. Searches for roots, bounds, trends and points may then overlook a part. */
spl_status spl_check_weight_ratios(const spl_spline *spline, spl_error *error);

/* Geometry
 *
 * A spline with one component stands for its graph, whose points start with the parameters. The
 * prepared objects refer to the spline, which must outlive them unchanged, and any number of
 * threads may use one at once. `expected` is as for spl_evaluator_new. */

/* Finds the globally nearest points of a curve or surface. */
typedef struct spl_projector spl_projector;

spl_status spl_projector_new(const spl_spline *spline, size_t expected, spl_projector **projector,
                             spl_error *error);

/* Reads `count` points, and writes a row for each: the parameters of the nearest point, that point,
 * and the distance. A target that is not finite gives NaNs. */
spl_status spl_projector_run(const spl_projector *projector, const double *targets, size_t count,
                             double *rows, spl_error *error);
void spl_projector_free(spl_projector *projector);

typedef struct {
    double at[2]; /* the parameter of each curve */
    double point[2];
} spl_intersection;

/* A crossing or a tangency has one point, and a stretch that the curves share one at each end. */
typedef struct {
    size_t count;
    spl_intersection *points; /* allocated, in the order of their parameters */
    size_t overlaps;          /* the number of shared stretches */
    spl_range first_overlap;  /* on the first curve */
    spl_reserved reserved;
} spl_intersections;

/* Finds where two plane curves meet. */
spl_status spl_intersect(const spl_spline *first, const spl_spline *second,
                         spl_intersections *found, spl_error *error);

/* The same for one curve, with the lesser parameter first. A cusp does not count, nor does the seam
 * of a closed curve; another point there goes by the start of the domain. */
spl_status spl_self_intersect(const spl_spline *curve, spl_intersections *found, spl_error *error);

/* Converts between a curve's parameter and the arc length from its start. A jump adds nothing, and
 * a periodic curve goes round and round. */
typedef struct spl_arclength spl_arclength;

spl_status spl_arclength_new(const spl_spline *curve, spl_arclength **arclength, spl_error *error);
double spl_arclength_total(const spl_arclength *arclength);

/* A position outside the domain gives NaN. */
spl_status spl_arclength_at(const spl_arclength *arclength, const double *x, size_t count,
                            double *lengths, spl_error *error);

/* A length that misses an end by less than this share of the total is that end. */
#define SPL_LENGTH_TOLERANCE 1e-13

/* The inverse. Past an end, the parameter goes on at the speed there. */
spl_status spl_arclength_invert(const spl_arclength *arclength, const double *lengths, size_t count,
                                double *x, spl_error *error);
void spl_arclength_free(spl_arclength *arclength);

/* Allocates the rising parameters of a polyline of few corners that stays within `tolerance` of a
 * curve, over `part` of its domain or, if that is NULL, all of it. For a function the distance is
 * vertical. A jump gets a corner on each side, one double apart. */
spl_status spl_flatten(const spl_spline *curve, const spl_range *part, double tolerance, double **x,
                       size_t *count, spl_error *error);

typedef enum {
    SPL_TANGENT,   /* of a curve, as a unit vector */
    SPL_NORMAL,    /* likewise; also of a surface in space */
    SPL_CURVATURE, /* of a curve; signed in the plane */
    SPL_TORSION,
    SPL_GAUSSIAN_CURVATURE, /* these two: of a surface in space */
    SPL_MEAN_CURVATURE,
    SPL_GRADIENT, /* of a spline with one component: its first partial derivatives */
    SPL_SLOPE     /* their norm */
} spl_quantity;

/* Evaluates one of these quantities. The options' derivative is ignored. */
typedef struct spl_frame spl_frame;

spl_status spl_frame_new(const spl_spline *spline, spl_quantity quantity,
                         const spl_eval_options *options, size_t expected, spl_frame **frame,
                         spl_error *error);

/* The numbers that spl_frame_run writes for each position. */
size_t spl_frame_width(const spl_frame *frame);

/* Where derivatives vanish or are parallel, to within rounding, the result is the limit; at a knot,
 * that from the options' side. Where there is no finite limit it is NaN, and *irregular is set to
 * true unless `irregular` is NULL. */
spl_status spl_frame_run(const spl_frame *frame, const double *x, size_t count, double *values,
                         bool *irregular, spl_error *error);
void spl_frame_free(spl_frame *frame);

/* Facts about a spline: see spline-info(1) */

/* Each with the numbers that it takes. Integrals are over the whole domain. */
typedef enum {
    SPL_MEASURE_BOUNDS,           /* the least and greatest value of each component: 2 dim */
    SPL_MEASURE_CONTROL_BOUNDS,   /* the same of the coefficients: 2 dim */
    SPL_MEASURE_INTEGRAL,         /* dim */
    SPL_MEASURE_ENERGY,           /* the integral of all second derivatives, squared: 1 */
    SPL_MEASURE_LENGTH,           /* of a curve: 1 */
    SPL_MEASURE_CONTINUITY,       /* that the knots assure, or infinity without any: vars */
    SPL_MEASURE_SIGN_CHANGES,     /* in a curve's coefficients: dim */
    SPL_MEASURE_POLYGON_DISTANCE, /* from the control points to the values at the knot averages, at
                                     most; NaN if none of those lies in the domain: 1 */
    SPL_MEASURE_CONDITION,        /* of interpolation at the knot averages: 1 */
    SPL_MEASURE_AREA,             /* of a surface; or inside a closed plane curve, and then positive
                                     anticlockwise: 1 */
    SPL_MEASURE_CENTROID          /* of that area: dim, or 3 for a function's graph */
} spl_measure_kind;

/* Bounds, and integrals of rational splines, can take very long in many parameters. */
typedef struct {
    bool limited;  /* asks to give up, as SPL_LIMIT, after about a second more than is usual */
    bool exceeded; /* set if that happened */
    spl_reserved reserved;
} spl_effort;

/* `effort` may be NULL. A result past the range of a double fails as SPL_LIMIT. */
spl_status spl_measure(const spl_spline *spline, spl_measure_kind kind, spl_effort *effort,
                       double *values, spl_error *error);

/* The last is the union of the two before it. */
typedef enum { SPL_STEADY, SPL_RISES, SPL_FALLS, SPL_RISES_AND_FALLS } spl_trend;

/* How a component of a curve moves over its whole domain, up to rounding. With `order` 0 that is
 * its value, jumps included. With 1 it is its slope, which rises if the function is convex. */
spl_status spl_find_trend(const spl_spline *curve, size_t component, size_t order, spl_trend *trend,
                          spl_error *error);

/* Allocates the corners of the convex hull of a plane curve's control points, as pairs of numbers,
 * anticlockwise from the lowest of the leftmost. A function's stand over its knot averages. */
spl_status spl_control_hull(const spl_spline *curve, double **corners, size_t *count,
                            spl_error *error);

/* Allocates the integrals over the domain of the products of derivative `order` of the B-splines.
 * That of B-splines i and i + j is at i * (degree + 1) + j. A periodic basis counts as stored. */
spl_status spl_gram(const spl_basis *basis, size_t order, double **band, spl_error *error);

/* Writes one standard error for each position: of a fitted curve's values, or of the options'
 * derivative. Fails, even for no positions, unless `fit` has a covariance that suits the curve. */
spl_status spl_standard_errors(const spl_spline *curve, const spl_report *fit,
                               const spl_eval_options *options, const double *x, size_t count,
                               double *errors, spl_error *error);

/* Terrain: a component of a spline of two parameters, taken as a height z(x, y) */

/* Zeroed: the first component, within 1e-4 of the domain's width along each axis. */
typedef struct {
    size_t component;
    double tolerance; /* the farthest that a chord may be from its contour */
    spl_reserved reserved;
} spl_contour_options;

/* Line i has the points starts[i] to starts[i + 1] - 1, at least two. It keeps the higher ground on
 * its left. It ends on its first point, or at an edge of the domain or a jump. */
typedef struct {
    size_t count;
    size_t *starts;
    double *points; /* x and y */
    spl_reserved reserved;
} spl_contours;

/* A surface prepared for any number of levels. It refers to the spline, which must outlive it
 * unchanged, and any number of threads may use it at once. */
typedef struct spl_contourer spl_contourer;

spl_status spl_contourer_new(const spl_spline *surface, const spl_contour_options *options,
                             spl_contourer **contourer, spl_error *error);

/* Finds the outline, however small, of the ground above `level`; if that has none, the outline of
 * the ground below. Every point is on the level, up to rounding. */
spl_status spl_contourer_run(const spl_contourer *contourer, double level, spl_contours *contours,
                             spl_error *error);
void spl_contourer_free(spl_contourer *contourer);
void spl_contours_free(spl_contours *contours);

typedef enum { SPL_STATIONARY_MIN, SPL_STATIONARY_MAX, SPL_STATIONARY_SADDLE } spl_stationary_kind;

typedef struct {
    double x[2];
    double value;
    spl_stationary_kind kind;
} spl_stationary_point;

/* Allocates the isolated interior points where the gradient is 0, in the order of x and then y.
 * They are released with free(). */
spl_status spl_find_stationary_points(const spl_spline *surface, size_t component,
                                      spl_stationary_point **points, size_t *count,
                                      spl_error *error);

/* ESRI ASCII grids */

/* The grid's first axis runs east and its second north, through the centres of the cells. A cell
 * without data holds NaN. The raster owns the grid's arrays. */
typedef struct {
    spl_grid grid;
    size_t holes;
    size_t first_hole_line; /* of the text, from 1 */
    spl_reserved reserved;
} spl_raster;

/* Reads the one grid in `length` bytes of text. */
spl_status spl_parse_asc(const char *text, size_t length, spl_raster *raster, spl_error *error);
void spl_raster_free(spl_raster *raster);

/* Along each axis the centres of the cells are the multiples of the step in the domain or, given a
 * range, low + i * step. Steps have no default. */
typedef struct {
    double steps[2];
    bool has_range[2];
    spl_range ranges[2];
    spl_reserved reserved;
} spl_asc_options;

/* Writes the values of a spline with two parameters and one component. */
spl_status spl_write_asc(FILE *stream, const spl_spline *surface, const spl_asc_options *options,
                         spl_error *error);

/* Offsets: see curve-offset(1) */

/* Zeroed: within 1e-6 of the longer side of the curve's bounding box. */
typedef struct {
    double tolerance;
    spl_reserved reserved;
} spl_offset_options;

typedef struct {
    size_t count;
    spl_spline *curves;
    spl_reserved reserved;
} spl_offsets;

/* Finds the curves at `distance` from a plane curve or a function's graph, to its left if that is
 * positive. Outer corners are rounded, whatever is nearer to any part of the curve is cut away, and
 * open ends get no caps. There may be any number, in the curve's direction. Each is a polynomial
 * spline of degree 3 or 1, but at distance 0 it is the curve itself. A tolerance that cannot be
 * kept fails as SPL_LIMIT. */
spl_status spl_offset(const spl_spline *curve, double distance, const spl_offset_options *options,
                      spl_offsets *offsets, spl_error *error);
void spl_offsets_free(spl_offsets *offsets);

/* Surfaces from curves: see surface-make(1)
 *
 * These calls take curves in space. A plane curve, or the graph of a function, lies in z = 0. The
 * first parameter of a surface is that of the curve. */

/* Moves a curve along a vector of three numbers, not all 0, as v runs from 0 to 1. */
spl_status spl_extrude(const spl_spline *curve, const double *vector, spl_spline *out,
                       spl_error *error);

/* Turns a curve about coordinate axis 0, 1 or 2, by the right-hand rule, as v runs from 0 to 1. The
 * angle is not 0, and at most 360 degrees either way. The result is rational, and exact. */
spl_status spl_revolve(const spl_spline *curve, size_t axis, double degrees, spl_spline *out,
                       spl_error *error);

/* The surface that is curve j at v = j, for count >= 2 curves whose domains are moved to [0, 1].
 * Across them it is the default of spl_interpolate_with. An error's row is the curve at fault. */
spl_status spl_loft(const spl_spline *curves, size_t count, spl_spline *out, spl_error *error);

/* Carries a plane profile along a path, with x along N and y along T x N of spl_transport; v is the
 * path's parameter. A tolerance of 0 means 1e-6 of the profile's size. A path with a corner or a
 * cusp would tear the surface, and is SPL_BAD_DATA. */
spl_status spl_sweep(const spl_spline *profile, const spl_spline *path, double tolerance,
                     spl_spline *out, spl_error *error);

/* The rotation-minimising frames of a curve: the unit tangent T; a normal N that turns as little as
 * it can from the start of the domain, where it is the principal normal if there is one; and T x N.
 * It keeps a copy of the curve, and any number of threads may use it at once. */
typedef struct spl_transport spl_transport;

/* The options' derivative is ignored. */
spl_status spl_transport_new(const spl_spline *curve, const spl_eval_options *options,
                             spl_transport **transport, spl_error *error);

/* Writes nine numbers for each position. They are NaN where extrapolation is allowed and needed;
 * and where there is no tangent, which sets *irregular unless that is NULL. */
spl_status spl_transport_run(const spl_transport *transport, const double *x, size_t count,
                             double *frames, bool *irregular, spl_error *error);
void spl_transport_free(spl_transport *transport);

/* Tracks and outlines: see spline-lsq(1) */

typedef struct {
    bool reparametrize; /* moves each row's parameter to the nearest point of the curve nearby */
    double corners;     /* if positive, with a target: a corner at each turn of more degrees */
    spl_reserved reserved;
} spl_track_options;

/* spl_fit_curve for points along a curve, as from spl_parametrize. Moving parameters takes two or
 * more values, and makes REML the automatic choice. Corners pin the ends too, and allow no range,
 * period, shape or covariance. Unless it is NULL, `moved` receives each row's final parameter. */
spl_status spl_fit_track(const spl_points *points, const spl_fit_options *options,
                         const spl_track_options *track, spl_fit *fit, double *moved,
                         spl_error *error);

typedef enum {
    SPL_ROWS_ORDINARY,
    SPL_ROWS_NOISY_CHORDS, /* x is the length along points that zigzag with noise */
    SPL_ROWS_TURN_BACK     /* x runs out and back with other values: the rows are no function */
} spl_rows_kind;

/* Looks at finite rows, in the order given, for a reason why a plain fit would mislead. */
spl_rows_kind spl_diagnose_rows(const spl_points *points);

/* Cubics */

/* A clamped cubic without weights, on few knots, that stays within `tolerance` of a curve at every
 * parameter and has the same ends. A polynomial curve of degree 3 or less is not changed in shape.
 * For any other, a tolerance that drowns in the rounding of the coefficients fails as SPL_LIMIT. */
spl_status spl_to_cubic(const spl_spline *curve, double tolerance, spl_spline *out,
                        spl_error *error);

/* Documents: see spline-json(5) */

/* Reads the first document in `length` bytes of text. */
spl_status spl_parse_json(const char *text, size_t length, spl_spline *out, spl_error *error);

/* Writes a document on one line. */
spl_status spl_write_json(FILE *stream, const spl_spline *spline, spl_error *error);

#ifdef __cplusplus
}
#endif

#endif
