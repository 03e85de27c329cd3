//! Values that have a short form and a long one.

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserialize, Deserializer, IntoDeserializer, Visitor};
use serde_saphyr::Spanned;

/// A list, whose brackets may be left out around a single word or number.
pub struct List<T>(pub Vec<Spanned<T>>);

impl<T> Default for List<T> {
    fn default() -> Self {
        List(Vec::new())
    }
}

impl<T: Clone> List<T> {
    pub fn values(&self) -> Vec<T> {
        self.0.iter().map(|item| item.value.clone()).collect()
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Spanned { value, referenced, defined } = Spanned::deserialize(deserializer)?;
        Ok(List(match value {
            Written::One(item) => vec![Spanned::new(item, referenced, defined)],
            Written::Many(items) => items,
        }))
    }
}

enum Written<T> {
    One(T),
    Many(Vec<Spanned<T>>),
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Written<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Items<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Items<T> {
            type Value = Written<T>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a list")
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, items: A) -> Result<Written<T>, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(items)).map(Written::Many)
            }

            fn visit_str<E: de::Error>(self, word: &str) -> Result<Written<T>, E> {
                T::deserialize(word.into_deserializer()).map(Written::One)
            }

            fn visit_u64<E: de::Error>(self, number: u64) -> Result<Written<T>, E> {
                T::deserialize(number.into_deserializer()).map(Written::One)
            }

            fn visit_unit<E: de::Error>(self) -> Result<Written<T>, E> {
                Ok(Written::Many(Vec::new()))
            }
        }

        deserializer.deserialize_any(Items(PhantomData))
    }
}

/// Settings, or just the name that they would have.
pub enum NameOr<T> {
    Name(String),
    Settings(T),
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for NameOr<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Either<T> {
            type Value = NameOr<T>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a name, or keys with values")
            }

            fn visit_str<E: de::Error>(self, name: &str) -> Result<NameOr<T>, E> {
                Ok(NameOr::Name(name.into()))
            }

            fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<NameOr<T>, A::Error> {
                T::deserialize(MapAccessDeserializer::new(map)).map(NameOr::Settings)
            }
        }

        deserializer.deserialize_any(Either(PhantomData))
    }
}
