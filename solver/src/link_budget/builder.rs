//! Assembling a problem from a link budget.

use super::convert::Conversion;
use super::convert::fading::laws;
use super::convert::sweep::Sweep;
use super::inputs::Inputs;
use super::lookup::FieldName;
use super::mcs_rows;
use crate::choices::Scheme;
use crate::fields::Field;
use crate::fields::Quantity;
use crate::fields::coordinates::{BOTH, Coordinates};
use crate::fields::row::{FieldKind, Stands};
use crate::fields::set::FieldSet;
use crate::fields::value::{Entry, Id, Value, mismatch};
use crate::problem::Problem;
use crate::problem::error::{Error, Location};
use crate::problem::fading::most_branches;

/// Collects a link budget. Ranges, and what is missing, are checked by [`build`](Self::build).
///
/// [`set`](Self::set), [`set_column`](Self::set_column) and [`set_for_user`](Self::set_for_user)
/// take every field of the HTTP API, as a [`Field`] or by its name. The other methods are typed shorthands for some.
///
/// ```
/// use relay_power::{Field, ProblemBuilder, Scheme};
///
/// let mut builder = ProblemBuilder::new();
/// builder.set(Field::PR_DBM, 24.0)?.set(Field::SNR_RD_DB, 15.0)?.set("duplex", "half")?;
/// builder.set_column(Field::SNR_SR_DB, &[30.0, 24.0])?.set(Field::SNR_SD_DB, "blocked")?;
/// let allocation = builder.build()?.solve(Scheme::Pas0)?;
/// assert_eq!(allocation.listen_share(), Some(0.5));
/// # Ok::<(), relay_power::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ProblemBuilder {
    pub(super) inputs: Inputs,
}

/// Fields by name.
impl ProblemBuilder {
    /// A builder with nothing given yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a field at the top. A user's field then holds for the users that do not give their own.
    ///
    /// # Errors
    /// [`Error::UnknownField`], or [`Error::Invalid`] if the field takes no such kind of value.
    pub fn set<'v>(
        &mut self,
        name: impl FieldName,
        value: impl Into<Value<'v>>,
    ) -> Result<&mut Self, Error> {
        let field = name.field()?;
        let value = value.into();
        let refuse = |detail| Err(Location::top(field).fault(detail).into());
        match (field.row().kind, value.entry(field)) {
            (FieldKind::Id, _) if value != Value::Unset => {
                return refuse("belongs to a user, not at the top of the request".to_owned());
            }
            (_, Err(detail)) => return refuse(detail),
            (FieldKind::List(..), Ok(Entry::Number(number))) => {
                self.inputs.set_column(field, &[number])
            }
            (FieldKind::List(..), Ok(_)) => self.inputs.clear_column(field),
            (_, Ok(entry)) => self.inputs.set_top(field, entry),
        }
        Ok(self)
    }

    /// Sets a user's field for all users at once, which also says how many there are. It sets a list,
    /// such as `power`, `mcs_bits` or `area/x`, too.
    ///
    /// # Errors
    /// [`Error::UnknownField`], or [`Error::Invalid`] if the field takes no array. Columns of
    /// unequal length are refused by [`build`](Self::build).
    pub fn set_column(&mut self, name: impl FieldName, values: &[f64]) -> Result<&mut Self, Error> {
        let field = name.field()?;
        if field == Field::ID {
            self.inputs.ids.clear();
            for (user, &id) in values.iter().enumerate() {
                self.inputs.ids.push(
                    Value::Number(id)
                        .id()
                        .map_err(|detail| Location::of(user, field).fault(detail))?,
                );
            }
        } else if !field.is_per_user() && !field.is_list() {
            return Err(Location::top(field).fault(mismatch(field, "an array")).into());
        }
        self.inputs.set_column(field, values);
        Ok(self)
    }

    /// Sets one user's own field. Users count from 0, and there are then at least `user + 1`.
    ///
    /// # Errors
    /// [`Error::UnknownField`], or [`Error::Invalid`] if the field is not a user's or takes no such
    /// kind of value.
    #[inline]
    pub fn set_for_user<'v>(
        &mut self,
        user: usize,
        name: impl FieldName,
        value: impl Into<Value<'v>>,
    ) -> Result<&mut Self, Error> {
        match (name.field()?, value.into()) {
            (field, Value::Number(number))
                if field.row().stands == Stands::UserOrTop && user <= self.inputs.rows =>
            {
                self.inputs.set_cell(user, field, Some(number));
            }
            (field, value) => self.set_cell(user, field, value)?,
        }
        self.inputs.rows = self.inputs.rows.max(user + 1);
        Ok(self)
    }

    /// Gives up the room that its columns have for more users.
    #[doc(hidden)]
    pub fn shrink_to_fit(&mut self) {
        self.inputs.shrink_to_fit();
    }

    fn set_cell(&mut self, user: usize, field: Field, value: Value<'_>) -> Result<(), Error> {
        // An index this high is a mistake, and making room for it would exhaust the memory.
        const MOST_USERS: usize = 100_000_000;
        let refuse = |detail: String| Error::from(Location::of(user, field).fault(detail));
        if user >= MOST_USERS {
            return Err(refuse(format!(
                "is for a user past the {MOST_USERS} that a problem can have"
            )));
        } else if !field.is_per_user() {
            return Err(refuse("belongs at the top of the request, not to a user".to_owned()));
        } else if field == Field::ID {
            let id = value.id().map_err(refuse)?;
            let ids = &mut self.inputs.ids;
            if id.is_some() || user < ids.len() {
                ids.resize(ids.len().max(user + 1), None);
                ids[user] = id;
            }
        } else {
            match value.entry(field).map_err(refuse)? {
                Entry::Number(number) => self.inputs.set_cell(user, field, Some(number)),
                _ => self.inputs.set_null(user, field),
            }
        }
        Ok(())
    }

    /// Removes a field and its parts, at the top and from every user.
    ///
    /// # Errors
    /// [`Error::UnknownField`].
    pub fn unset(&mut self, name: impl FieldName) -> Result<&mut Self, Error> {
        let whole = name.field()?;
        for &field in whole.with_parts() {
            self.inputs.set_top(field, Entry::Absent);
            self.inputs.clear_column(field);
        }
        if whole == Field::ID {
            self.inputs.ids.clear();
        }
        Ok(self)
    }

    /// Makes sure that there are at least `count` users, for those that give no field of their own.
    pub fn ensure_users(&mut self, count: usize) -> &mut Self {
        self.inputs.rows = self.inputs.rows.max(count);
        self
    }

    /// The number of users so far.
    pub fn users(&self) -> usize {
        self.inputs.users()
    }

    /// The users' ids. It is empty if no user has one, and may end before the last user.
    pub fn ids(&self) -> &[Option<Id>] {
        &self.inputs.ids
    }

    /// The scheme that the field `scheme` names.
    pub fn scheme(&self) -> Scheme {
        // The words are the schemes' names in order, and then another name for the default.
        match self.inputs.entry(Field::SCHEME) {
            Entry::Word(index) => Scheme::ALL.get(index).copied().unwrap_or_default(),
            _ => Scheme::default(),
        }
    }
}

/// Building.
impl ProblemBuilder {
    /// Checks the link budget and converts it to mean SNRs. A link whose SNR is below −200 dB is
    /// blocked.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a field is missing or out of range, or a mean SNR is above 200 dB.
    pub fn build(&self) -> Result<Problem, Error> {
        let mut problem = Problem::default();
        self.build_into(&mut problem)?;
        Ok(problem)
    }

    /// Like [`build`](Self::build), but reuses the memory of `problem`.
    ///
    /// # Errors
    /// As for `build`; `problem` is then left with no users.
    pub fn build_into(&self, problem: &mut Problem) -> Result<(), Error> {
        self.build_next(&mut Sweep::default(), FieldSet::EMPTY, problem)
    }

    /// The same for one of a batch, whose builders differ only in the values of the `changed` fields.
    pub(crate) fn build_next(
        &self,
        sweep: &mut Sweep,
        changed: FieldSet,
        problem: &mut Problem,
    ) -> Result<(), Error> {
        sweep.build(&self.inputs, changed, problem).inspect_err(|_| *problem = Problem::default())
    }

    pub(crate) fn convert(&self, problem: &mut Problem) -> Result<Conversion<'_>, Error> {
        Conversion::new(&self.inputs, problem)
    }
}

/// What the studies and the front ends read back.
impl ProblemBuilder {
    #[doc(hidden)]
    pub fn coordinates(&self) -> &'static Coordinates {
        self.inputs.coordinates()
    }

    /// Where a user stands on the ground, or with no user one of the other ends, if that is given.
    #[doc(hidden)]
    pub fn position(&self, user: Option<usize>, end: [Field; 3]) -> Option<[f64; 2]> {
        self.inputs.position(user, end)
    }

    /// Where these are a relay's own fields, its position with its height in `request`, if it has one.
    #[doc(hidden)]
    pub fn position_as_a_relay(&self, request: &Self) -> Option<[f64; 3]> {
        let [east, north] = self.position(None, self.coordinates().source)?;
        Some([east, north, self.inputs.top(Field::Z).unwrap_or(request.number(Field::RELAY_Z))])
    }

    /// A user's id in backticks, or else its index, for a message.
    pub(crate) fn name_of(&self, user: usize) -> String {
        Id::or_index(self.ids().get(user).and_then(Option::as_ref), user)
    }

    /// The number that a user has under `field`, unless another field gives that quantity for it.
    #[doc(hidden)]
    pub fn number_for_user(&self, user: usize, field: Field) -> Option<f64> {
        let (location, number) = self.inputs.in_force(user, field.spellings())?;
        (location.field == field).then_some(number)
    }

    /// The sum of the users' `subchannels`.
    #[doc(hidden)]
    pub fn subchannels_in_all(&self) -> usize {
        let given = |user| self.inputs.in_force(user, &[Field::SUBCHANNELS]);
        (0..self.users()).map(|user| given(user).map_or(1, |(_, count)| count as usize)).sum()
    }

    /// How many entries its columns have in all.
    #[doc(hidden)]
    pub fn entries(&self) -> usize {
        Field::all().map(|field| self.list(field).len()).sum()
    }

    /// Whether a field has a value anywhere.
    #[doc(hidden)]
    pub fn has(&self, field: Field) -> bool {
        self.inputs.has(field)
    }

    /// What one user, or with no user the top, has for a field that is neither a list nor an id.
    /// A user's `null` is [`Value::Unset`].
    #[doc(hidden)]
    pub fn given(&self, user: Option<usize>, field: Field) -> Option<Value<'static>> {
        let location = Location { user, field };
        match (user, self.inputs.entry(field)) {
            (None, Entry::Count(count)) => Some(count.into()),
            (None, Entry::Word(index)) => Some(field.row().words[index].into()),
            _ if self.inputs.is_null(location) => Some(Value::Unset),
            _ => self.inputs.get(location).map(Value::Number),
        }
    }

    /// The first value of a field that passes `test`, at the top or a user's own, and where it stands.
    pub(crate) fn find(&self, field: Field, test: impl Fn(f64) -> bool) -> Option<(Location, f64)> {
        self.inputs.find(field, test)
    }

    /// A coordinate of the relay on the ground that is given, if any is.
    pub(crate) fn given_position_of_relay(&self) -> Option<Field> {
        BOTH.iter().flat_map(|kind| [kind.relay[0], kind.relay[1]]).find(|&field| self.has(field))
    }

    /// A subchannel's width, if that or the spacing is given.
    #[doc(hidden)]
    pub fn given_bandwidth_hz(&self) -> Option<f64> {
        self.inputs.bandwidth_hz()
    }

    /// Whether it asks for grants.
    #[doc(hidden)]
    pub fn has_table(&self) -> bool {
        self.inputs.has_any(Quantity::McsTable.fields())
    }

    /// The rows of its MCS table that are not reserved.
    #[doc(hidden)]
    pub fn table_rows(&self) -> usize {
        mcs_rows::usable_rows(&self.inputs)
    }

    /// The number at the top, or the field's default.
    #[doc(hidden)]
    pub fn number(&self, field: Field) -> f64 {
        self.inputs.number(field)
    }

    /// Likewise for a count.
    pub(crate) fn count(&self, field: Field) -> u64 {
        if let Entry::Count(count) = self.inputs.entry(field) {
            count
        } else {
            self.number(field) as u64
        }
    }

    #[doc(hidden)]
    pub fn list(&self, field: Field) -> &[f64] {
        self.inputs.column(field)
    }

    /// Notes that a user has no value of its own, and that this is meant.
    #[doc(hidden)]
    pub fn leave_out(&mut self, user: usize, field: Field) {
        self.inputs.set_cell(user, field, None);
    }

    /// Sets the users that were added one by one. A value that holds for all has counted as one.
    pub(crate) fn set_rows(&mut self, count: usize) {
        self.inputs.rows = count;
    }

    /// From now on the fields at the top describe one user, whenever there is no user and no column.
    pub(crate) fn assume_one_user(&mut self) {
        self.inputs.assumes_one_user = true;
    }

    /// The sum over the users of the draws that one simulated fade counts as.
    pub(crate) fn draws_of_one_fade(&self) -> u64 {
        laws(&self.inputs).take(self.users()).map(most_branches).sum()
    }

    /// Gives every user the first one's own value of a field.
    pub(crate) fn repeat_first(&mut self, field: Field) {
        match self.inputs.ids.first().cloned() {
            Some(first) if field == Field::ID => self.inputs.ids.resize(self.inputs.users(), first),
            _ => self.inputs.spread_first(field),
        }
    }
}
