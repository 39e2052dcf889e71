// A released program, and built with the header beside it.

#undef NDEBUG
#include <assert.h>
#include <math.h>
#include <string.h>

#include "relay_power.h"

#define OK(call) assert((call) == RELAY_POWER_OK)
#define NEAR(got, want) assert(fabs((got) / (want) - 1) < 1e-3)

int main(void) {
    const double d_sr[] = {0.2, 0.4, 0.5}, d_sd[] = {1.3, 0.9, 0.45};
    relay_power *rp = relay_power_new();
    assert(strlen(relay_power_version()) >= 5 && !*relay_power_error(rp));
    OK(relay_power_set(rp, "pr", 12));
    OK(relay_power_set(rp, "ps", 5));
    OK(relay_power_set(rp, "d_rd", 0.8));
    OK(relay_power_set_column(rp, "d_sr", d_sr, 3));
    OK(relay_power_set_column(rp, "d_sd", d_sd, 3));
    OK(relay_power_set(rp, "frequency_hz", 3e9));
    OK(relay_power_solve(rp));
    NEAR(relay_power_column(rp, "power")[0], 6.710);
    NEAR(relay_power_column(rp, "rate")[2], 4.010);
    NEAR(relay_power_value(rp, "sum_rate"), 11.11);
    NEAR(relay_power_value(rp, "power_price"), 0.1344);
    assert(relay_power_column_length(rp, "status") == 3);
    assert(!strcmp(relay_power_status(rp, 2), "direct"));
    assert(relay_power_warning_count(rp) == 1 && !strcmp(relay_power_warning_kind(rp, 0), "unused"));
    assert(strstr(relay_power_warning(rp, 0), "frequency_hz"));
    assert(!relay_power_column(rp, "reliable_rate") && isnan(relay_power_value(rp, "listen_share")));

    OK(relay_power_set_for_user(rp, 1, "min_rate", 9));
    assert(relay_power_solve(rp) == RELAY_POWER_INFEASIBLE && *relay_power_error(rp));
    assert(!relay_power_column(rp, "power"));
    OK(relay_power_set_text(rp, "if_infeasible", "drop"));
    OK(relay_power_solve(rp));
    assert(relay_power_column_length(rp, "unmet") == 1 && relay_power_column(rp, "unmet")[0] == 1);
    assert(relay_power_set(rp, "pr_w", 1) == RELAY_POWER_INVALID);

    OK(relay_power_clear_users(rp));
    OK(relay_power_unset(rp, "frequency_hz"));
    OK(relay_power_set(rp, "d_sr", 0.2));
    OK(relay_power_set(rp, "d_sd", INFINITY));
    OK(relay_power_solve(rp));
    assert(relay_power_column_length(rp, "power") == 1 && relay_power_column(rp, "power")[0] == 12);
    relay_power_free(rp);
    return 0;
}
