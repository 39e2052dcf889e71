// A released program, and built with the header beside it.

#undef NDEBUG
#include <assert.h>
#include <math.h>
#include <string.h>

#include "relay_power.h"

#define OK(call) assert((call) == RELAY_POWER_OK)
#define NEAR(got, want) assert(fabs((got) / (want) - 1) < 1e-3)

static void grants(relay_power *rp) {
    const double bits[] = {1, 2.5, 4}, needs_db[] = {2, 9, 15};
    const double snr_sr_db[] = {28, 9, -20}, snr_sd_db[] = {2, 17, -20};
    OK(relay_power_set(rp, "pr_dbm", 24));
    OK(relay_power_set(rp, "snr_rd_db", 26));
    OK(relay_power_set_column(rp, "snr_sr_db", snr_sr_db, 3));
    OK(relay_power_set_column(rp, "snr_sd_db", snr_sd_db, 3));
    OK(relay_power_set_list(rp, "mcs_bits", bits, 3));
    OK(relay_power_set_text(rp, "duplex", "full"));
    OK(relay_power_set_list(rp, "mcs_snr_db", needs_db, 3));
    OK(relay_power_solve(rp));
    const double *mcs = relay_power_column(rp, "mcs");
    const double *relay_mcs = relay_power_column(rp, "relay_mcs");
    const double *error_rate = relay_power_column(rp, "block_error_rate");
    assert(relay_power_column_length(rp, "mcs") == 3 && mcs[0] == 1 && mcs[1] == 1 && mcs[2] == -1);
    assert(relay_mcs[0] == 1 && relay_mcs[2] == -1 && isnan(error_rate[2]));
    NEAR(error_rate[0], 0.1);
    NEAR(relay_power_column(rp, "power")[0], 53.59);
    assert(!strcmp(relay_power_status(rp, 2), "idle") && !relay_power_column(rp, "subchannels"));
    assert(relay_power_warning_count(rp) == 0);
    assert(relay_power_set_list(rp, "snr_sr_db", snr_sr_db, 3) == RELAY_POWER_INVALID);

    OK(relay_power_set_list(rp, "mcs_bits", NULL, 0));
    OK(relay_power_set_list(rp, "mcs_snr_db", NULL, 0));
    OK(relay_power_set_text(rp, "mcs_table", "nr_64qam"));
    OK(relay_power_set(rp, "snr_gap_db", 2));
    OK(relay_power_set_for_user(rp, 0, "max_mcs", 12));
    OK(relay_power_solve(rp));
    assert(relay_power_column(rp, "mcs")[0] == 12);
}

static void subchannels(relay_power *rp) {
    const double bits[] = {1, 2.5, 4}, most[] = {3, 2};
    OK(relay_power_set(rp, "pr_dbm", 24));
    OK(relay_power_set(rp, "snr_rd_db", 26));
    OK(relay_power_set(rp, "snr_sr_db", 9));
    OK(relay_power_set(rp, "snr_sd_db", 40));
    OK(relay_power_set_list(rp, "mcs_bits", bits, 3));
    OK(relay_power_set_text(rp, "duplex", "full"));
    OK(relay_power_set(rp, "snr_gap_db", 2));
    OK(relay_power_set(rp, "total_subchannels", 5));
    OK(relay_power_set_column(rp, "max_subchannels", most, 2));
    OK(relay_power_solve(rp));
    const double *chosen = relay_power_column(rp, "subchannels");
    assert(relay_power_column_length(rp, "subchannels") == 2 && chosen[0] == 3 && chosen[1] == 2);

    OK(relay_power_set(rp, "total_subchannels", 3));
    OK(relay_power_set(rp, "min_rate", 7));
    assert(relay_power_solve(rp) == RELAY_POWER_INFEASIBLE);
    assert(relay_power_value(rp, "subchannels_required") == 4);
}

static void infeasible_floors(relay_power *rp) {
    OK(relay_power_set(rp, "pr_dbm", 20));
    OK(relay_power_set(rp, "snr_rd_db", 14));
    OK(relay_power_set(rp, "snr_sr_db", 28));
    OK(relay_power_set(rp, "snr_sd_db", 2));
    OK(relay_power_set_for_user(rp, 1, "min_rate", 6));
    assert(relay_power_solve(rp) == RELAY_POWER_INFEASIBLE);
    assert(relay_power_column_length(rp, "users") == 0);
    NEAR(relay_power_value(rp, "power_required"), 410.2);
    NEAR(relay_power_value(rp, "power_required_dbm"), 26.13);

    OK(relay_power_set_for_user(rp, 1, "min_rate", 9));
    assert(relay_power_solve(rp) == RELAY_POWER_INFEASIBLE && *relay_power_error(rp));
    assert(relay_power_column_length(rp, "users") == 1 && relay_power_column(rp, "users")[0] == 1);
    NEAR(relay_power_column(rp, "max_rate")[0], 8.484);
    assert(isnan(relay_power_value(rp, "power_required")));
}

static void degrees(relay_power *rp) {
    OK(relay_power_set(rp, "ps", 1e6));
    OK(relay_power_set(rp, "pr", 1e7));
    OK(relay_power_set(rp, "relay/lat", 48.1002));
    OK(relay_power_set(rp, "relay/lon", 11.6023));
    OK(relay_power_set(rp, "destination/lat", 48.1));
    OK(relay_power_set(rp, "destination/lon", 11.6121));
    OK(relay_power_set(rp, "lat", 48.1007));
    OK(relay_power_set(rp, "lon", 11.601));
    OK(relay_power_set(rp, "rician_k/rd", INFINITY));
    OK(relay_power_solve(rp));
    NEAR(relay_power_value(rp, "sum_rate"), 4.403);
}

int main(void) {
    void (*const parts[])(relay_power *) = {grants, subchannels, infeasible_floors, degrees};
    assert(*relay_power_version());
    for (size_t part = 0; part < sizeof parts / sizeof *parts; part++) {
        relay_power *rp = relay_power_new();
        parts[part](rp);
        relay_power_free(rp);
    }
    return 0;
}
