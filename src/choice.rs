//! Enums whose variants have names that users see.

/// One of a fixed list. The names are option values and the positions are stored in states,
/// so a list only ever grows at its end.
pub trait Choice: Copy + PartialEq + 'static {
    /// Each value with its name and its label for menus.
    const ALL: &'static [(Self, &'static str, &'static str)];

    fn position(self) -> u8;

    fn at(position: u8) -> Option<Self> {
        Self::ALL.get(usize::from(position)).map(|entry| entry.0)
    }

    fn name(self) -> &'static str {
        Self::ALL[usize::from(self.position())].1
    }
}

/// Declares an enum and its [`Choice`] list. The first variant is the default.
macro_rules! choices {
    ($(#[$meta:meta])* pub enum $name:ident {
        $($(#[$variant_meta:meta])* $variant:ident = $value:literal, $label:literal;)+
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Default)]
        pub enum $name {
            #[default]
            $($(#[$variant_meta])* $variant,)+
        }

        impl $crate::choice::Choice for $name {
            const ALL: &'static [(Self, &'static str, &'static str)] =
                &[$((Self::$variant, $value, $label)),+];

            fn position(self) -> u8 {
                self as u8
            }
        }
    };
}
