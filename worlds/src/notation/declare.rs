//! Macros that declare the types of a file format.

/// Declares a record. Each field is `name: Type = default, in low..=high;`, where a field with
/// no default must be given. A record declared `as row` may be written without its keys, so the
/// order of its fields is part of the format.
#[macro_export]
macro_rules! section {
    (
        $(#[doc = $doc:literal])+
        pub struct $name:ident $(as $row:ident)? {
            $(
                $(#[doc = $meaning:literal])+
                $field:ident: $type:ty $(= $default:expr)? $(, in $bounds:expr)?;
            )+
        }
    ) => {
        $(#[doc = $doc])+
        #[derive(Clone, Debug, PartialEq, serde::Serialize)]
        pub struct $name {
            $($(#[doc = $meaning])+ pub $field: $type,)+
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $crate::first_of!($($default,)? <$type>::default()),)+ }
            }
        }

        // In both, `given` is the default of the field that holds the record, if that has one.
        impl $name {
            fn read_fields(
                given: Option<&Self>,
                node: &$crate::notation::Node,
                reader: &mut $crate::notation::Reader,
            ) -> Option<Self> {
                let names = [$(stringify!($field)),+];
                let is_row = $crate::is_given!($($row)?);
                let fields = $crate::notation::Fields::open(node, &names, is_row, reader)?;
                let mut value = given.cloned().unwrap_or_default();
                $(fields.read(
                    (stringify!($field), given.is_none() && !$crate::is_given!($($default)?)),
                    &$crate::first_of!($($bounds,)? f64::MIN..=f64::MAX),
                    &mut value.$field,
                    reader,
                );)+
                Some(value)
            }

            fn list_fields(
                given: Option<&Self>,
                path: &str,
                fields: &mut Vec<$crate::notation::FieldDoc>,
            ) {
                use $crate::notation::FromRon;
                let defaults = given.cloned().unwrap_or_default();
                $(
                    let field_path = format!("{path}.{}", stringify!($field));
                    let field_path = field_path.trim_start_matches('.');
                    let bounds = $crate::first_of!($($bounds,)? f64::MIN..=f64::MAX);
                    let has_default = given.is_some() || $crate::is_given!($($default)?);
                    let default = has_default.then_some(&defaults.$field);
                    fields.push($crate::notation::FieldDoc {
                        path: field_path.to_owned(),
                        meaning: concat!($($meaning),+).trim().to_owned(),
                        shape: <$type>::shape(&bounds),
                        default: default.map(|default| $crate::notation::to_ron(default, 0)),
                    });
                    match default {
                        Some(default) => <$type>::describe_over(default, field_path, fields),
                        None => <$type>::describe(field_path, fields),
                    }
                )+
            }
        }

        impl $crate::notation::FromRon for $name {
            fn from_ron(
                node: &$crate::notation::Node,
                _: &$crate::notation::Bounds,
                reader: &mut $crate::notation::Reader,
            ) -> Option<Self> {
                Self::read_fields(None, node, reader)
            }

            fn over(
                default: &Self,
                node: &$crate::notation::Node,
                _: &$crate::notation::Bounds,
                reader: &mut $crate::notation::Reader,
            ) -> Option<Self> {
                Self::read_fields(Some(default), node, reader)
            }

            fn shape(_: &$crate::notation::Bounds) -> String {
                let keys = [$(stringify!($field)),+].join(", ");
                if $crate::is_given!($($row)?) { format!("`({keys})`") } else { "a record".into() }
            }

            fn describe(path: &str, fields: &mut Vec<$crate::notation::FieldDoc>) {
                Self::list_fields(None, path, fields);
            }

            fn describe_over(
                default: &Self,
                path: &str,
                fields: &mut Vec<$crate::notation::FieldDoc>,
            ) {
                Self::list_fields(Some(default), path, fields);
            }
        }
    };
}

/// Declares a choice between variants, each bare or wrapping one value. The bounds of the field
/// that holds the choice apply to a wrapped number.
#[macro_export]
macro_rules! choice {
    (
        $(#[doc = $doc:literal])+
        $(#[derive($($derived:ident),+)])?
        pub enum $name:ident {
            $($(#[doc = $meaning:literal])+ $variant:ident $(($wrapped:ty))?,)+
        }
    ) => {
        $(#[doc = $doc])+
        #[derive(Clone, Debug, PartialEq, serde::Serialize $($(, $derived)+)?)]
        pub enum $name {
            $($(#[doc = $meaning])+ $variant $(($wrapped))?,)+
        }

        /// The first variant: a stand-in for a value that could not be read.
        impl Default for $name {
            fn default() -> Self {
                $crate::first_of!($(Self::$variant $((<$wrapped>::default()))?),+)
            }
        }

        impl $crate::notation::FromRon for $name {
            fn from_ron(
                node: &$crate::notation::Node,
                bounds: &$crate::notation::Bounds,
                reader: &mut $crate::notation::Reader,
            ) -> Option<Self> {
                let (name, wrapped) = reader.variant(node, &[$(stringify!($variant)),+])?;
                $(if name == stringify!($variant) && wrapped.is_some() == $crate::is_given!($($wrapped)?) {
                    return Some(Self::$variant $((<$wrapped>::from_ron(wrapped?, bounds, reader)?))?);
                })+
                reader.mismatch(node, bounds)
            }

            fn shape(_: &$crate::notation::Bounds) -> String {
                let tail = |wraps| if wraps { "(...)" } else { "" };
                [$(format!("`{}{}`", stringify!($variant), tail($crate::is_given!($($wrapped)?)))),+]
                    .join(" or ")
            }

            fn describe(path: &str, fields: &mut Vec<$crate::notation::FieldDoc>) {
                $(
                    fields.push($crate::notation::FieldDoc {
                        path: format!("{path}={}", stringify!($variant)),
                        meaning: concat!($($meaning),+).trim().to_owned(),
                        shape: String::new(),
                        default: Some(String::new()),
                    });
                    $(<$wrapped>::describe(path, fields);)?
                )+
            }
        }
    };
}

/// The first of its arguments.
#[doc(hidden)]
#[macro_export]
macro_rules! first_of {
    ($first:expr $(, $rest:expr)*) => {
        $first
    };
}

/// Whether it has an argument.
#[doc(hidden)]
#[macro_export]
macro_rules! is_given {
    () => {
        false
    };
    ($($anything:tt)+) => {
        true
    };
}
