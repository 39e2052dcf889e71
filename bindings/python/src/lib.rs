//! The `relay-power` solver for Python. It knows the fields and the answer's parts only by name.

mod answer;
mod batch;
mod call;
mod failure;
mod keywords;
mod labels;
mod limits;
mod outcome;
mod pool;
mod reader;
mod run;
mod stack;
mod sweep;
mod values;
mod warnings;

use pyo3::prelude::*;

/// It keeps its pages between calls, where the system's has a batch fault them in anew.
/// On macOS it takes fixed slots of each thread, and so clashes with another copy, such as pyarrow's.
#[cfg(not(target_os = "macos"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    use std::collections::BTreeMap;

    use pyo3::prelude::*;
    use pyo3::types::PyDict;
    use relay_power_solver::{Field, Task};

    use crate::keywords;
    use crate::run::call;

    #[pymodule_export]
    #[expect(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");

    /// Split the relay's power, and return each user's `power`, `rate` and `status`.
    ///
    /// Give the budget `pr` or `pr_dbm`, and each link as a distance, a loss, an SNR or by positions.
    /// With an `mcs_table`, each user also gets an `mcs`, a `relay_mcs` and a `block_error_rate`.
    /// `help(relay_power)` says what a field may be. Raises `InvalidRequest` or `Infeasible`.
    #[pyfunction(signature = (**fields))]
    fn allocate<'py>(
        py: Python<'py>,
        fields: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        call(py, Task::Allocate, fields)
    }

    /// Run every scheme. It takes the fields of `allocate`, but no `scheme`.
    ///
    /// `results` has each scheme's answer, with its `loss` and `solve_seconds`. `skipped` has the
    /// `scheme` and the `reason` of each that cannot honour a field. `comparison["pas1"]` is one scheme's
    /// answer, and `comparison.summary()` a table of the losses.
    #[pyfunction(signature = (**fields))]
    fn compare<'py>(
        py: Python<'py>,
        fields: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        call(py, Task::Compare, fields)
    }

    /// Rate your own `power`, in mW, and give its `loss` against the optimum.
    ///
    /// It takes the fields of `allocate`, but no `scheme`. Powers that break a bound are refused.
    #[pyfunction(signature = (**fields))]
    fn evaluate<'py>(
        py: Python<'py>,
        fields: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        call(py, Task::Evaluate, fields)
    }

    /// Allocate, and check the result against `draws` fades from `seed`.
    ///
    /// It adds `decode_rate` and `combined_rate`, each with `_stderr`, the `instantaneous_rate`, and
    /// the `outage`: the share of the draws below `outage_rate`.
    #[pyfunction(signature = (**fields))]
    fn simulate<'py>(
        py: Python<'py>,
        fields: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        call(py, Task::Simulate, fields)
    }

    /// Find where the relay should stand, within `area`, for users given by positions.
    ///
    /// It returns the allocation there, that place as `relay`, and a `map` of `x`, `y` and `sum_rate`
    /// with `grid` points a side.
    #[pyfunction(signature = (**fields))]
    fn place<'py>(
        py: Python<'py>,
        fields: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        call(py, Task::Place, fields)
    }

    /// Choose which of several `relays` each user goes through, and split each one's power.
    ///
    /// `relays` is a list of dicts or a DataFrame, with each relay's position and what else differs for
    /// it. The answer adds `relay_index`, which is -1 for a user with no power, and `relays`.
    #[pyfunction(signature = (**fields))]
    fn assign<'py>(
        py: Python<'py>,
        fields: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        call(py, Task::Assign, fields)
    }

    /// Find the fewest relays that meet the floors, among the sites in `relays` or on a `grid`.
    ///
    /// The answer is that of `assign` on the chosen sites, each with its `site` and position. It adds
    /// `relays_at_least`, a proven bound on their number. `max_relays` limits that number.
    #[pyfunction(signature = (**fields))]
    fn cover<'py>(
        py: Python<'py>,
        fields: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        call(py, Task::Cover, fields)
    }

    /// The name and the description of each keyword of the function of this name.
    #[pyfunction]
    fn _keywords(task: &str) -> Vec<(&'static str, String)> {
        Task::ALL
            .iter()
            .filter(|known| known.name() == task)
            .flat_map(|&task| keywords::of(task))
            .collect()
    }

    /// The parts that an answer of `evaluate` has, but its JSON leaves out.
    #[pyfunction]
    fn _not_evaluated() -> Vec<&'static str> {
        let rows = relay_power_solver::problem::output_table::ALLOCATION.iter();
        rows.filter(|row| !row.about.is_evaluated).map(|row| row.about.name).collect()
    }

    /// Each function's fields and their parts, which the stubs are held to.
    #[pyfunction]
    fn _field_names() -> BTreeMap<String, Vec<&'static str>> {
        let names =
            |task| Field::all().filter(|field| field.is_for(task)).map(Field::name).collect();
        Task::ALL.iter().map(|&task| (format!("{task:?}"), names(task))).collect()
    }
}
