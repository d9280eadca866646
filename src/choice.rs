//! Enums whose variants have names that users see.

/// One of a fixed list. The names are option values, and the order is that of the menu.
pub trait Choice: Copy + PartialEq + 'static {
    /// Each value with its name and its label for menus.
    const ALL: &'static [(Self, &'static str, &'static str)];

    /// What a state stores. A list that is stored spells its numbers out, and never changes one.
    fn number(self) -> u8;

    fn numbered(number: u8) -> Option<Self> {
        Self::ALL.iter().map(|entry| entry.0).find(|choice| choice.number() == number)
    }

    fn position(self) -> u8 {
        Self::ALL.iter().take_while(|entry| entry.0 != self).count() as u8
    }

    fn at(position: u8) -> Option<Self> {
        Self::ALL.get(usize::from(position)).map(|entry| entry.0)
    }

    fn name(self) -> &'static str {
        Self::ALL[usize::from(self.position())].1
    }

    fn label(self) -> &'static str {
        Self::ALL[usize::from(self.position())].2
    }
}

/// Declares an enum and its [`Choice`] list, from lines of `Variant = "name", "label";`. In a list
/// that states store, each line ends in `, number;`. The first variant is the default.
macro_rules! choices {
    ($(#[$meta:meta])* pub enum $name:ident {
        $($(#[$variant_meta:meta])* $variant:ident = $value:literal, $label:literal $(, $number:literal)?;)+
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Default)]
        pub enum $name {
            #[default]
            $($(#[$variant_meta])* $variant $(= $number)?,)+
        }

        impl $crate::choice::Choice for $name {
            const ALL: &'static [(Self, &'static str, &'static str)] =
                &[$((Self::$variant, $value, $label)),+];

            fn number(self) -> u8 {
                self as u8
            }
        }
    };
}
