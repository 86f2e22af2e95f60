/* The search starts from the finest knots, where the windows hold fewest points, and thins them
 * while the windows lose nothing. From the coarse end, detail far too fine for the knots would pass
 * for noise. */
#include "fit/scattered/resolution.h"

#include "base/memory.h"
#include "bspline/basis.h"
#include "fit/scattered/cells.h"
#include "fit/scattered/knots.h"

static spl_status count_cells(const spl_windows *windows, const spl_space *spaces, size_t wanted,
                              spl_basis *axes, size_t *cells, spl_error *error)
{
    spl_basis_free(&axes[0]);
    spl_basis_free(&axes[1]);
    spl_status status = spl_scatter_bases(
        windows->points, spaces,
        (spl_knot_plan){windows->aspect, .cells = wanted, .survey = windows->survey}, axes, error);
    *cells = status == SPL_OK ? spl_cells_along(&axes[0]) * spl_cells_along(&axes[1]) : 0;
    return status;
}

/* Lowers *cells to a quarter and says so, or else to a half or not at all; but not below `fewest`.
 */
static spl_status thin_once(const spl_windows *windows, const spl_basis *axes, size_t fewest,
                            size_t *cells, bool *go_on, spl_error *error)
{
    spl_window_set *set;
    spl_status status = spl_window_set_new(windows, axes, &set, error);
    bool needed = true;
    size_t tried = 0;
    for (size_t part = 4; part > 1 && needed && tried != fewest && status == SPL_OK; part /= 2) {
        size_t fewer = spl_max(*cells / part, fewest);
        status = spl_window_set_resolves(set, (double)fewer / (double)*cells, &needed, error);
        *go_on = !needed && part == 4;
        tried = fewer;
    }
    *cells = needed ? *cells : tried;
    spl_window_set_free(set);
    return status;
}

spl_status spl_choose_cells(const spl_windows *windows, const spl_space *spaces, size_t most,
                            size_t *cells, bool *limited, spl_error *error)
{
    spl_basis axes[2] = {0};
    size_t fewest, usable, wanted = spl_product(SPL_CELLS_PER_POINT, windows->points->count);
    spl_status status = count_cells(windows, spaces, 0, axes, &fewest, error);
    if (status == SPL_OK)
        status = count_cells(windows, spaces, spl_min(wanted, most), axes, &usable, error);
    *cells = 0;
    *limited = false;
    if (status == SPL_OK && usable > fewest + fewest / 4) {
        bool go_on = true;
        *cells = usable;
        for (size_t made; go_on && *cells > fewest && status == SPL_OK;) {
            status = thin_once(windows, axes, fewest, cells, &go_on, error);
            if (status == SPL_OK && go_on && *cells > fewest)
                status = count_cells(windows, spaces, *cells, axes, &made, error);
        }
        *limited = *cells == usable && wanted > 2 * most && usable > most - most / 8;
        *cells = *cells == usable ? spl_min(wanted, most) : *cells > fewest ? *cells : 0;
    }
    spl_basis_free(&axes[0]);
    spl_basis_free(&axes[1]);
    return status;
}
