//! Warnings: the library's, and those that only the shapes of a call's arrays show.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use relay_power_solver::fields::Quantity;
use relay_power_solver::{Field, Link, Warning};

use crate::failure::{MOST_LISTED, in_cell, pointer};
use crate::request::{Request, Varying};

/// A warning of the call as a whole.
pub struct Slip {
    pub kind: &'static str,
    pub pointer: String,
    pub detail: String,
}

/// `users` is their count, and whether a table or a list of rows gave it, where anything did.
pub fn of_column_vectors(
    varying: &[Varying],
    cells: usize,
    users: Option<(usize, bool)>,
) -> Option<Slip> {
    let is_column = |own: &Varying| own.width == 1 && own.field.is_per_user();
    // The relay's own link is often one value a cell.
    let column = varying.iter().find(|own| own.field.link() != Some(Link::RelayDestination))?;
    let is_in_doubt = users.is_none_or(|(users, are_rows)| users == cells && !are_rows);
    (cells > 1 && is_in_doubt && varying.iter().all(is_column)).then(|| Slip {
        kind: "column-vector",
        pointer: pointer(None, None, column.field.name()),
        detail: format!("has the shape ({cells}, 1), so it makes {cells} cells, each with the whole budget; for {cells} users pass it flat, with `.ravel()`, and for cells give the users as rows, such as `users=[{{}}]`"),
    })
}

/// A sweep of the budget in `own`, where each of `relays` has its link from an `snr_rd_db` that stays.
pub fn of_a_flat_sweep<'a>(
    own: &Request,
    top: &Request,
    mut relays: impl Iterator<Item = &'a Request>,
) -> Option<Slip> {
    let changing = |request: &Request, fields: &[Field]| {
        let mut varying = request.varying.iter();
        varying.find(|own| fields.contains(&own.field) && own.changes()).map(|own| own.field)
    };
    let is_flat = |relay: &Request| {
        let source = if relay.has_relay_snr { relay } else { top };
        source.has_relay_snr && changing(source, &[Field::SNR_RD_DB]).is_none()
    };
    let budget = changing(own, Quantity::Budget.fields()).filter(|_| relays.all(is_flat))?;
    Some(Slip {
        kind: "inherited-snr",
        pointer: pointer(None, None, budget.name()),
        detail: "differs by cell but changes no rate, since `snr_rd_db` is the SNR at the whole budget; sweep that too, with the shape (cells, 1), or give the link as a loss".to_owned(),
    })
}

/// Issues the first few warnings, the library's each with its cell in a batch, and returns them as dicts.
pub fn warn<'py, 'a>(
    py: Python<'py>,
    own: &[Slip],
    warnings: impl Iterator<Item = (Option<usize>, &'a Warning)>,
) -> PyResult<Bound<'py, PyList>> {
    let (list, mut seen) = (PyList::empty(py), Vec::new());
    let issue = |kind: &str, pointer: &str, detail: &str, cell: Option<usize>, text: String| {
        let entry = PyDict::new(py);
        entry.set_item("kind", kind)?;
        entry.set_item("pointer", pointer)?;
        entry.set_item("detail", detail)?;
        cell.map(|cell| entry.set_item("cell", cell)).transpose()?;
        list.append(entry)?;
        let category = py.import("relay_power._types")?.getattr("InputWarning")?;
        py.import("warnings")?.call_method1("warn", (text, category)).map(drop)
    };
    for Slip { kind, pointer, detail } in own.iter().take(MOST_LISTED) {
        issue(kind, pointer, detail, None, format!("`{}`: {detail}", &pointer[1..]))?;
    }
    for (cell, warning) in warnings {
        // A batch mostly repeats one slip in every cell.
        let slip =
            (warning.kind, warning.relay, warning.field, warning.user.filter(|_| cell.is_none()));
        if !seen.contains(&slip) && own.len() + seen.len() < MOST_LISTED {
            seen.push(slip);
            issue(
                warning.kind,
                &pointer(warning.relay, warning.user, warning.field),
                &warning.detail,
                cell,
                in_cell(cell, warning),
            )?;
        }
    }
    Ok(list)
}
