//! The pieces that the schemas of requests and of answers are both made of.

use utoipa::openapi::schema::AnyOfBuilder;
use utoipa::openapi::{ArrayBuilder, Ref, RefOr, Schema};

pub fn named(name: impl Into<String>) -> RefOr<Schema> {
    RefOr::Ref(Ref::from_schema_name(name))
}

pub fn array(items: RefOr<Schema>) -> RefOr<Schema> {
    ArrayBuilder::new().items(items).into()
}

/// One of these forms, or the only one, with a description.
pub fn any_of(mut forms: Vec<RefOr<Schema>>, description: &str) -> RefOr<Schema> {
    let text = Some(description.to_owned()).filter(|text| !text.is_empty());
    if forms.len() > 1 {
        let any = forms.into_iter().fold(AnyOfBuilder::new(), AnyOfBuilder::item);
        return Schema::AnyOf(any.description(text).build()).into();
    }
    match &mut forms[0] {
        RefOr::T(Schema::Object(object)) => object.description = text,
        RefOr::T(Schema::Array(array)) => array.description = text,
        RefOr::Ref(reference) => reference.description = description.to_owned(),
        RefOr::T(_) => {}
    }
    forms.remove(0)
}
