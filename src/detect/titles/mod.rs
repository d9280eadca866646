//! What is known of particular titles, by CRC-32. All of it has a fallback that looks at the content.

mod table;

use crate::cartridge::{Controller, Mapper, System};

#[derive(Clone, Copy)]
pub struct Title {
    checksum: u32,
    pub system: System,
    pub mapper: Option<Mapper>,
    pub controller: Option<Controller>,
    pub has_two_controllers: bool,
    pub gun_lag: Option<u8>,
    pub ram_at_power_on: u8,
    pub has_battery: bool,
    pub is_msx2: bool,
    pub is_pal: bool,
    pub is_japanese: bool,
    /// It uses the older chip's name table mask.
    pub needs_5124: bool,
    /// Its board has something that is not emulated.
    pub is_unsupported: bool,
}

pub fn find(checksum: u32) -> Option<Title> {
    let index = table::TITLES.binary_search_by_key(&checksum, |title| title.checksum).ok()?;
    Some(table::TITLES[index])
}

// The rest are the words that the table is written in.

const fn sms(checksum: u32) -> Title {
    Title {
        checksum,
        system: System::Sms,
        mapper: None,
        controller: None,
        has_two_controllers: false,
        gun_lag: None,
        ram_at_power_on: 0,
        has_battery: false,
        is_msx2: false,
        is_pal: false,
        is_japanese: false,
        needs_5124: false,
        is_unsupported: false,
    }
}

const fn sg1000(checksum: u32) -> Title {
    Title { system: System::Sg1000, ..sms(checksum) }
}

const fn sc3000(checksum: u32) -> Title {
    Title { system: System::Sc3000, ..sms(checksum) }
}

const fn msx1(checksum: u32) -> Title {
    Title { system: System::Msx, ..sms(checksum) }
}

const fn msx2(checksum: u32) -> Title {
    Title { is_msx2: true, ..msx1(checksum) }
}

impl Title {
    const fn mapper(self, mapper: Mapper) -> Self {
        Self { mapper: Some(mapper), ..self }
    }

    const fn controller(self, controller: Controller) -> Self {
        Self { controller: Some(controller), ..self }
    }

    const fn in_both_ports(self) -> Self {
        Self { has_two_controllers: true, ..self }
    }

    const fn gun_lag(self, lag: u8) -> Self {
        Self { gun_lag: Some(lag), ..self }
    }

    const fn ram_holds(self, ram_at_power_on: u8) -> Self {
        Self { ram_at_power_on, ..self }
    }

    const fn battery(self) -> Self {
        Self { has_battery: true, ..self }
    }

    const fn pal(self) -> Self {
        Self { is_pal: true, ..self }
    }

    const fn japanese(self) -> Self {
        Self { is_japanese: true, ..self }
    }

    const fn needs_5124(self) -> Self {
        Self { needs_5124: true, ..self }
    }

    const fn unsupported(self) -> Self {
        Self { is_unsupported: true, ..self }
    }
}
