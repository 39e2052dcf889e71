// A host that traps floating-point exceptions survives, and finds its environment as it left it.

#define _GNU_SOURCE
#undef NDEBUG
#include <assert.h>
#include <fenv.h>
#include <math.h>

#include <relay_power.h>

int main(void) {
    const int traps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW;
    const double to_relay[] = {28, -INFINITY, 9}, direct[] = {-INFINITY, 3, 17}, ids[] = {NAN, 1, 2};
    relay_power *rp = relay_power_new();
    fesetround(FE_UPWARD);
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(traps);

    assert(relay_power_set_column(rp, "id", ids, 3) == RELAY_POWER_INVALID);
    relay_power_set(rp, "pr_dbm", 24);
    relay_power_set(rp, "snr_rd_db", 26);
    relay_power_set(rp, "outage_target", 0.1);
    relay_power_set_column(rp, "snr_sr_db", to_relay, 3);
    relay_power_set_column(rp, "snr_sd_db", direct, 3);
    assert(relay_power_solve(rp) == RELAY_POWER_OK);
    relay_power_set(rp, "min_rate", NAN);
    assert(relay_power_solve(rp) == RELAY_POWER_INVALID);

    assert(!fetestexcept(FE_ALL_EXCEPT) && fegetexcept() == traps && fegetround() == FE_UPWARD);
    relay_power_free(rp);
    return 0;
}
