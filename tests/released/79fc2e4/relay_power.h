// relay-power for C and C++: splits a radio relay's transmit power among its users.
//
// Fields go by their names in the HTTP API, with a slash before one part of a field, as in
// "rician_k/rd". They stay set between solves. Once a handle's buffers have grown to fit, setting
// numbers and solving allocate nothing, unless there is an error or a warning to word.
//
// Threads. A handle is for one thread at a time. Different handles share nothing.
//
// Ownership. You own a handle from relay_power_new until relay_power_free. Names, texts and arrays
// that you pass in are copied, and need only last for the call. Each pointer that a call returns
// belongs to the library, and its function says how long it lasts; never free one.
//
// Floating point. No call traps, or changes your exception flags or your rounding mode.
//
// Errors. A call that fails returns a code other than RELAY_POWER_OK, a null pointer, NaN or 0, and
// relay_power_error then has the cause. A null handle or name is an error too. Running out of
// memory is not: it aborts the process.
//
// Written by cbindgen from src/lib.rs: run `UPDATE_HEADER=1 cargo test -p relay-power-c`.

#ifndef RELAY_POWER_H
#define RELAY_POWER_H

#include <stddef.h>

// What a call that changes a handle returns. More codes may be added.
typedef enum relay_power_code {
  // It succeeded.
  RELAY_POWER_OK = 0,
  // A pointer is null, or a field is unknown, missing or out of range.
  RELAY_POWER_INVALID = 1,
  // The minimum rates cannot be met.
  RELAY_POWER_INFEASIBLE = 2,
  // A bug in the library. The handle has forgotten its fields.
  RELAY_POWER_INTERNAL = 3,
} relay_power_code;

// A link budget, a solver and the last answer.
typedef struct relay_power relay_power;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, such as "0.3.0". The text lasts for ever.
const char *relay_power_version(void);

// A handle with no field set.
struct relay_power *relay_power_new(void);

// Frees a handle, and all that it has returned. A null pointer is ignored.
void relay_power_free(struct relay_power *rp);

// Sets a number at the top. A user's field then holds for the users that have none of their own.
// INFINITY blocks a link given as a distance or a loss, and -INFINITY one given as an SNR.
enum relay_power_code relay_power_set(struct relay_power *rp, const char *name, double value);

// Sets a word at the top, such as "half" or "blocked".
enum relay_power_code relay_power_set_text(struct relay_power *rp,
                                           const char *name,
                                           const char *value);

// Sets a user's field for all users. At the next solve all columns must have one length, which is
// the number of users; with no column there is one user. `values` may be null if `users` is 0.
enum relay_power_code relay_power_set_column(struct relay_power *rp,
                                             const char *name,
                                             const double *values,
                                             size_t users);

// Sets a list at the top, such as "mcs_bits". A `count` of 0 removes it, and `values` may then be null.
enum relay_power_code relay_power_set_list(struct relay_power *rp,
                                           const char *name,
                                           const double *values,
                                           size_t count);

// Sets one user's own number, for a field that only some users have. Users count from 0, and there
// are then at least `user` + 1 until relay_power_clear_users.
enum relay_power_code relay_power_set_for_user(struct relay_power *rp,
                                               size_t user,
                                               const char *name,
                                               double value);

// Removes a field and its parts, at the top and from every user.
enum relay_power_code relay_power_unset(struct relay_power *rp, const char *name);

// Removes every column and every user's own number, and keeps the fields at the top.
enum relay_power_code relay_power_clear_users(struct relay_power *rp);

// Checks the fields and splits the power. If it fails, there is no answer to read.
//
// After RELAY_POWER_INFEASIBLE, the columns "users" and "max_rate" list each user whose floor no
// budget can meet, and the most that it can get in bit/s/Hz. Where they are empty, the value
// "power_required" is the least budget that meets every floor, as is "power_required_dbm" for a
// budget in dBm. If no budget does within "total_subchannels", "subchannels_required" is the band
// that would do. If more users have a floor than "max_grants", "grants_required" is their number.
enum relay_power_code relay_power_solve(struct relay_power *rp);

// The cause of the last failure on this handle, or "" if there has been none. It is never null,
// and lasts until the next call that fails.
const char *relay_power_error(const struct relay_power *rp);

// A number of the answer, such as "sum_rate". NaN on an error.
double relay_power_value(struct relay_power *rp, const char *name);

// A column of the answer, such as "power", or the users' indices in "unmet". Where JSON has null,
// "power_dbm" has -INFINITY, an index such as "mcs" has -1, and any other column NaN. It lasts until
// the next solve. Null on an error.
const double *relay_power_column(struct relay_power *rp,
                                 const char *name);

// The length of such a column, or of "status". 0 on an error.
size_t relay_power_column_length(struct relay_power *rp, const char *name);

// A user's status, such as "at_decode_cap". It lasts as long as the handle. Null on an error.
const char *relay_power_status(struct relay_power *rp, size_t user);

// How many inputs of the last solve were valid but cannot be what was meant.
size_t relay_power_warning_count(const struct relay_power *rp);

// A warning's kind, such as "wrong-sign". It lasts until the next solve. Null on an error.
const char *relay_power_warning_kind(struct relay_power *rp, size_t index);

// A warning's field, the likely mistake and its cure. It lasts until the next solve. Null on an error.
const char *relay_power_warning(struct relay_power *rp,
                                size_t index);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* RELAY_POWER_H */
