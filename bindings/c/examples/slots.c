// A scheduler's slot loop. The cell is set once. Each slot brings new SNRs and buffers, and gets
// each user's grant: the MCS of its source and of the relay, and the relay's power.
//
//     cc slots.c $(pkg-config --cflags --libs relay-power) -o slots

#include <stdio.h>
#include <stdlib.h>

#include <relay_power.h>

enum { USERS = 3, SLOTS = 4 };

static void check(relay_power *rp, relay_power_code code) {
    if (code != RELAY_POWER_OK) {
        fprintf(stderr, "error: %s\n", relay_power_error(rp));
        relay_power_free(rp);
        exit(EXIT_FAILURE);
    }
}

int main(void) {
    relay_power *rp = relay_power_new();
    check(rp, relay_power_set(rp, "pr_dbm", 24));
    check(rp, relay_power_set(rp, "snr_rd_db", 22));
    check(rp, relay_power_set(rp, "scs_khz", 30));
    check(rp, relay_power_set_text(rp, "mcs_table", "nr_64qam"));
    check(rp, relay_power_set(rp, "snr_gap_db", 2));
    check(rp, relay_power_set(rp, "outage_target", 0.1));
    check(rp, relay_power_set(rp, "min_rate_bps", 200e3));
    check(rp, relay_power_set_text(rp, "duplex", "half"));
    check(rp, relay_power_set_text(rp, "if_infeasible", "drop"));

    for (int slot = 0; slot < SLOTS; slot++) {
        // The last user walks away from the relay.
        const double to_relay[USERS] = {28, 24, 22 - 4.0 * slot};
        const double direct[USERS] = {2, -4, -9};
        const double buffered_bps[USERS] = {2e6, 500e3, 2e6};
        check(rp, relay_power_set_column(rp, "snr_sr_db", to_relay, USERS));
        check(rp, relay_power_set_column(rp, "snr_sd_db", direct, USERS));
        check(rp, relay_power_set_column(rp, "max_rate_bps", buffered_bps, USERS));
        check(rp, relay_power_solve(rp));

        for (size_t i = 0; i < relay_power_warning_count(rp); i++) {
            fprintf(stderr, "warning: %s\n", relay_power_warning(rp, i));
        }
        const double *power = relay_power_column(rp, "power");
        const double *rate = relay_power_column(rp, "rate_bps");
        // An index is -1 where the source or the relay does not send.
        const double *mcs = relay_power_column(rp, "mcs");
        const double *relay_mcs = relay_power_column(rp, "relay_mcs");
        printf("slot %d: %zu unmet\n", slot, relay_power_column_length(rp, "unmet"));
        for (size_t user = 0; user < USERS; user++) {
            printf("  MCS %2d, relay %2d  %6.1f mW  %4.0f kbit/s  %s\n", (int)mcs[user],
                   (int)relay_mcs[user], power[user], rate[user] / 1e3, relay_power_status(rp, user));
        }
    }
    relay_power_free(rp);
    return EXIT_SUCCESS;
}
