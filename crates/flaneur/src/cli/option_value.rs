//! The options of a command as a program gives them.

use flaneur_base::Error;
use serde::de::value::{self, MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Deserializer, Error as _, IntoDeserializer, Visitor};

/// A value from which serde makes a command. TOML's values cannot hold every seed, and JSON's
/// cannot hold an infinite number, so neither would do.
#[derive(Debug, Clone)]
pub enum OptionValue {
    /// A switch.
    Bool(bool),
    /// A count or a seed.
    Whole(u64),
    /// Any other number.
    Number(f64),
    /// A word, a text or a path.
    Text(String),
    /// The values of an option that takes several.
    List(Vec<Self>),
    /// Options by their keys.
    Map(Vec<(String, Self)>),
}

impl OptionValue {
    /// Makes a typed value of it, such as a command.
    pub fn parse<T: DeserializeOwned>(self) -> flaneur_base::Result<T> {
        T::deserialize(self).map_err(|e| Error::new(e.to_string(), "see the function's help"))
    }
}

impl<'de> Deserializer<'de> for OptionValue {
    type Error = value::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, value::Error> {
        match self {
            Self::Bool(is_on) => visitor.visit_bool(is_on),
            Self::Whole(number) => visitor.visit_u64(number),
            Self::Number(number) => visitor.visit_f64(number),
            Self::Text(text) => visitor.visit_string(text),
            Self::List(values) => visitor.visit_seq(SeqDeserializer::new(values.into_iter())),
            Self::Map(options) => {
                // Serde stops at the first bad value, so the last key that it read is at fault.
                let mut last_key = String::new();
                let options = options.into_iter().inspect(|(key, _)| last_key.clone_from(key));
                let visited = visitor.visit_map(MapDeserializer::<_, value::Error>::new(options));
                visited.map_err(|e| value::Error::custom(format!("invalid --{last_key}: {e}")))
            }
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, value::Error> {
        visitor.visit_some(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        _variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, value::Error> {
        match self {
            Self::Text(variant) => visitor.visit_enum(value::StringDeserializer::new(variant)),
            Self::Map(variant) => visitor
                .visit_enum(MapAccessDeserializer::new(MapDeserializer::new(variant.into_iter()))),
            other => other.deserialize_any(visitor),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}

impl IntoDeserializer<'_> for OptionValue {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
