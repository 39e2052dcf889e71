// Each misuse gives an error with its cause, and leaves the handle usable. It is C99 and C++.

#undef NDEBUG
#include <assert.h>
#include <math.h>
#include <string.h>

#include <relay_power.h>

#define FAILS(failed, words) assert((failed) && strstr(relay_power_error(rp), words))
#define INVALID(call, words) FAILS((call) == RELAY_POWER_INVALID, words)
#define OK(call) assert((call) == RELAY_POWER_OK)

int main(void) {
    const double d_sr[] = {0.2, 0.4, 0.5}, d_sd[] = {1.3, 0.9, 0.45};
    relay_power *rp = NULL;
    INVALID(relay_power_set(rp, "pr", 12), "null");
    INVALID(relay_power_solve(rp), "null");
    FAILS(!relay_power_column(rp, "power") && !relay_power_warning_count(rp), "null");
    relay_power_free(rp);

    rp = relay_power_new();
    assert(strlen(relay_power_version()) >= 5 && !*relay_power_error(rp));
    FAILS(!relay_power_column(rp, "power"), "must succeed first");
    FAILS(isnan(relay_power_value(rp, "sum_rate")), "must succeed first");
    INVALID(relay_power_set(rp, NULL, 1), "null");
    INVALID(relay_power_set(rp, "\xff", 1), "UTF-8");
    INVALID(relay_power_set(rp, "pr_w", 1), "mW");
    INVALID(relay_power_set(rp, "draws", 9), "simulate");
    INVALID(relay_power_set_text(rp, "scheme", NULL), "null");
    INVALID(relay_power_set_text(rp, "scheme", "best"), "pas0");
    INVALID(relay_power_set_column(rp, "d_sr", NULL, 3), "null");
    INVALID(relay_power_set_column(rp, "d_sr", d_sr, (size_t)-1), "too many");
    INVALID(relay_power_set_for_user(rp, (size_t)-1, "d_sr", 1), "past");
    INVALID(relay_power_solve(rp), "`pr`");

    OK(relay_power_set(rp, "pr", 12));
    OK(relay_power_set(rp, "ps", 5));
    OK(relay_power_set(rp, "d_rd", 0.8));
    OK(relay_power_set_column(rp, "d_sr", d_sr, 3));
    OK(relay_power_set_column(rp, "d_sd", d_sd, 2));
    INVALID(relay_power_solve(rp), "equal length");
    OK(relay_power_set_column(rp, "d_sd", d_sd, 3));
    OK(relay_power_set(rp, "min_rate", 3.9));
    FAILS(relay_power_solve(rp) == RELAY_POWER_INFEASIBLE, "budget");
    assert(relay_power_column(rp, "users") && relay_power_column_length(rp, "users") == 0);
    OK(relay_power_set(rp, "pr", relay_power_value(rp, "power_required")));
    OK(relay_power_solve(rp));
    assert(fabs(relay_power_column(rp, "rate")[0] - 3.9) < 1e-9);
    OK(relay_power_set(rp, "pr", 12));
    OK(relay_power_set(rp, "min_rate", 4.2));
    FAILS(relay_power_solve(rp) == RELAY_POWER_INFEASIBLE, "out of reach");
    assert(relay_power_column_length(rp, "users") == 1 && relay_power_column(rp, "users")[0] == 2);
    assert(fabs(relay_power_column(rp, "max_rate")[0] - 4.0102) < 1e-4);
    FAILS(isnan(relay_power_value(rp, "power_required")), "has no");
    OK(relay_power_set(rp, "min_rate", NAN));
    INVALID(relay_power_solve(rp), "`min_rate`");
    OK(relay_power_unset(rp, "min_rate"));
    OK(relay_power_set(rp, "frequency_hz", 3.5e9));
    OK(relay_power_solve(rp));

    assert(fabs(relay_power_column(rp, "power")[0] - 6.7098) < 1e-4);
    assert(relay_power_column_length(rp, "status") == 3);
    assert(!strcmp(relay_power_status(rp, 2), "direct"));
    assert(relay_power_warning_count(rp) == 1 && !strcmp(relay_power_warning_kind(rp, 0), "unused"));
    assert(strstr(relay_power_warning(rp, 0), "frequency_hz"));
    FAILS(!relay_power_warning(rp, 1), "no warning 1");
    FAILS(!relay_power_status(rp, 3), "no user 3");
    FAILS(!relay_power_column(rp, "reliable_rate"), "has no");
    FAILS(!relay_power_column(rp, "sum_rate"), "not a column");
    FAILS(isnan(relay_power_value(rp, "total")), "sum_rate");

    OK(relay_power_set_column(rp, "d_sr", NULL, 0));
    OK(relay_power_set_column(rp, "d_sd", NULL, 0));
    OK(relay_power_solve(rp));
    assert(relay_power_column_length(rp, "power") == 0 && relay_power_value(rp, "power_unused") == 12);

    // With the last column gone, the fields at the top describe one user.
    OK(relay_power_set_column(rp, "rician_k/rd", NULL, 0));
    OK(relay_power_unset(rp, "rician_k"));
    OK(relay_power_unset(rp, "d_sr"));
    OK(relay_power_unset(rp, "d_sd"));
    OK(relay_power_set(rp, "d_sr", 0.2));
    OK(relay_power_set(rp, "d_sd", 1.3));
    OK(relay_power_solve(rp));
    assert(relay_power_column_length(rp, "power") == 1 && relay_power_column(rp, "power")[0] == 12);
    relay_power_free(rp);
    return 0;
}
