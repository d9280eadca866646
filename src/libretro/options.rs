//! Offers the options in whichever version the frontend has, reads them, and hides those that do not apply.

use std::ffi::{CString, c_char, c_uint};
use std::ptr::null;

use libretro_rs::sys::*;
use once_cell::sync::Lazy;

use super::frontend::{Frontend, c_string};
use crate::Options;
use crate::options::{CATEGORIES, DEFINITIONS, Definition, Scope, SegaLoader};

/// An option's texts as C strings. They never change, and a frontend may keep the pointers.
struct Texts {
    key: CString,
    category: CString,
    label: CString,
    help: CString,
    /// Name and label; the default first.
    values: Vec<[CString; 2]>,
    /// `Label; a|b|c`
    version_0: CString,
}

static TEXTS: Lazy<Vec<Texts>> = Lazy::new(|| DEFINITIONS.iter().map(Texts::of).collect());
static CATEGORY_TEXTS: Lazy<Vec<[CString; 3]>> =
    Lazy::new(|| CATEGORIES.iter().map(|&texts| <[&str; 3]>::from(texts).map(c_string)).collect());

impl Texts {
    fn of(definition: &Definition) -> Self {
        let values = definition.values();
        let names: Vec<_> = values.iter().map(|&(name, _)| name).collect();
        Self {
            key: c_string(definition.key),
            category: c_string(definition.category),
            label: c_string(definition.label),
            help: c_string(definition.help),
            values: values.iter().map(|&(name, label)| [name, label].map(c_string)).collect(),
            version_0: c_string(&format!("{}; {}", definition.label, names.join("|"))),
        }
    }
}

/// Each option, and then `None` for the zeroed entry that ends a list.
fn each_and_end<T>(make: impl Fn(Option<&'static Texts>) -> T) -> Vec<T> {
    TEXTS.iter().map(Some).chain([None]).map(make).collect()
}

fn pointer(texts: Option<&'static Texts>, field: impl Fn(&Texts) -> &CString) -> *const c_char {
    texts.map_or(null(), |texts| field(texts).as_ptr())
}

fn version_1(texts: Option<&'static Texts>) -> retro_core_option_definition {
    retro_core_option_definition {
        key: pointer(texts, |texts| &texts.key),
        desc: pointer(texts, |texts| &texts.label),
        info: pointer(texts, |texts| &texts.help),
        values: std::array::from_fn(|index| {
            let [value, label] = texts
                .and_then(|texts| texts.values.get(index))
                .map_or([null(); 2], |pair| pair.each_ref().map(|text| text.as_ptr()));
            retro_core_option_value { value, label }
        }),
        default_value: pointer(texts, |texts| &texts.values[0][0]),
    }
}

fn version_2(texts: Option<&'static Texts>) -> retro_core_option_v2_definition {
    let retro_core_option_definition { key, desc, info, values, default_value } = version_1(texts);
    let category_key = pointer(texts, |texts| &texts.category);
    retro_core_option_v2_definition {
        key,
        desc,
        desc_categorized: desc,
        info,
        info_categorized: null(),
        category_key,
        values,
        default_value,
    }
}

pub fn declare(frontend: &Frontend) {
    // SAFETY: each command is given the type that it takes. The lists end in a zeroed entry and
    // are copied by the frontend; the strings are static.
    unsafe {
        match frontend.get::<c_uint>(RETRO_ENVIRONMENT_GET_CORE_OPTIONS_VERSION, 0).unwrap_or(0) {
            0 => {
                let variable = |texts| retro_variable {
                    key: pointer(texts, |texts| &texts.key),
                    value: pointer(texts, |texts| &texts.version_0),
                };
                frontend.call(RETRO_ENVIRONMENT_SET_VARIABLES, each_and_end(variable).as_mut_ptr());
            }
            1 => _ = frontend.call(RETRO_ENVIRONMENT_SET_CORE_OPTIONS, each_and_end(version_1).as_mut_ptr()),
            // False here means only that the frontend shows no categories.
            _ => {
                let categories = CATEGORY_TEXTS
                    .iter()
                    .map(|texts| texts.each_ref().map(|text| text.as_ptr()))
                    .chain([[null(); 3]]);
                let mut categories: Vec<_> = categories
                    .map(|[key, desc, info]| retro_core_option_v2_category { key, desc, info })
                    .collect();
                let mut definitions = each_and_end(version_2);
                let mut options = retro_core_options_v2 {
                    categories: categories.as_mut_ptr(),
                    definitions: definitions.as_mut_ptr(),
                };
                frontend.call(RETRO_ENVIRONMENT_SET_CORE_OPTIONS_V2, &raw mut options);
            }
        }
        let mut callback = retro_core_options_update_display_callback { callback: Some(on_menu_change) };
        frontend.call(RETRO_ENVIRONMENT_SET_CORE_OPTIONS_UPDATE_DISPLAY_CALLBACK, &raw mut callback);
    }
    // Declaring options makes all of them visible again.
    Frontend::update(|frontend| frontend.shows_msx_options = None);
    hide_what_does_not_apply();
}

/// A missing or unknown value means the default.
pub fn read(frontend: &Frontend) -> Options {
    let mut options = Options { system_folder: frontend.system_folder(), ..Options::default() };
    for definition in DEFINITIONS {
        let _ = frontend.option(definition.key).map(|value| options.set(definition.key, &value));
    }
    options
}

extern "C" fn on_menu_change() -> bool {
    std::panic::catch_unwind(hide_what_does_not_apply).unwrap_or(false)
}

/// Returns whether anything changed.
pub fn hide_what_does_not_apply() -> bool {
    let frontend = Frontend::current();
    let Some(content) = frontend.content else { return false };
    // Reading an option clears the frontend's note that options have changed.
    let has_changed = frontend.options_have_changed();
    Frontend::update(|frontend| frontend.options_are_stale |= has_changed);
    let uses_msx = !content.is_sega || read(&frontend).sega_loader == SegaLoader::Converter;
    if frontend.shows_msx_options == Some(uses_msx) {
        return false;
    }
    Frontend::update(|frontend| frontend.shows_msx_options = Some(uses_msx));
    for (definition, texts) in DEFINITIONS.iter().zip(TEXTS.iter()) {
        let visible = match definition.scope {
            Scope::All => true,
            Scope::Sega => content.is_sega,
            Scope::Msx => uses_msx,
            Scope::Keys => content.has_keyboard,
        };
        // SAFETY: the command reads this type, and the key is static.
        unsafe {
            frontend.call(
                RETRO_ENVIRONMENT_SET_CORE_OPTIONS_DISPLAY,
                &mut retro_core_option_display { key: texts.key.as_ptr(), visible },
            )
        };
    }
    true
}
