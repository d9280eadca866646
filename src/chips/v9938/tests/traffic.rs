//! Random use of the ports, leaning towards what shows and what takes time.

use super::*;

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: u32) -> u32 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        ((mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB) >> 32) as u32 % limit
    }

    pub fn byte(&mut self) -> u8 {
        self.below(256) as u8
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }
}

pub struct Traffic {
    pub chip: V9938,
    pub now: Time,
    pub random: Random,
    /// All that has been read.
    pub reads: Vec<u8>,
    written: [u8; 64],
}

impl Traffic {
    /// A chip with random RAM, in a random mode.
    pub fn new(seed: u64) -> Self {
        let mut random = Random(seed);
        let version = if random.one_in(5) { Version::V9938 } else { Version::V9958 };
        let mut chip = V9938::new(version, random.pick(&[Region::Ntsc, Region::Pal]));
        let sparseness = random.pick(&[1, 1, 8]);
        chip.vram_mut().fill_with(|| if random.one_in(sparseness) { random.byte() } else { 0 });
        chip.screen.border = random.pick(&[Border::Off, Border::TopBottom, Border::Full, Border::Signal]);
        chip.draws_every_sprite = random.one_in(4);
        chip.refit(version, random.one_in(3));
        let mut traffic = Self { chip, now: 0, random, reads: Vec::new(), written: [0; 64] };
        (2..28).for_each(|number| traffic.set_randomly(number));
        traffic.select_mode();
        traffic
    }

    pub fn set(&mut self, number: u8, value: u8) {
        self.written[usize::from(number)] = value;
        [value, 0x80 | number].into_iter().for_each(|byte| self.chip.write_control(self.now, byte));
    }

    fn set_randomly(&mut self, number: u8) {
        let byte = self.random.byte();
        let value = match number {
            _ if self.random.one_in(8) => byte,
            0 | 1 => return self.select_mode(),
            2 => byte | 0x1F,
            8 => byte & !0x02 | 0x08,
            9 => byte & !INTERLACE,
            13 => byte & 0x11,
            _ => byte,
        };
        self.set(number, value);
    }

    fn select_mode(&mut self) {
        let patterns = [TEXT_40, TEXT_80, SCREEN_1, SCREEN_2, SCREEN_3, SCREEN_4];
        let screens =
            if self.random.one_in(2) { &patterns[..] } else { &[SCREEN_5, SCREEN_6, SCREEN_7, SCREEN_8] };
        let [r0, r1, ..] = self.random.pick(screens);
        let bits = self.random.byte();
        self.set(0, r0 | bits & 0x10);
        self.set(1, 0x40 | r1 | bits & 0x27);
    }

    /// Mostly into one of the tables.
    fn aim(&mut self) {
        let register = |number: usize| u32::from(self.written[number]);
        let tables = [
            (register(2) << 10, 0x400),
            (register(2) << 10 & !0xFFF, 0x1000),
            ((register(2) & 0x60) << 10, 0x8000),
            (register(10) << 14 | register(3) << 6, 0x40),
            (register(10) << 14 | register(3) << 6 & !0x1FFF, 0x2000),
            (register(4) << 11, 0x800),
            (register(11) << 15 | register(5) << 7, 0x80),
            (register(11) << 15 | register(5) << 7 & !0x3FF, 0x280),
            (register(6) << 11, 0x800),
            (0, 0x2_0000),
        ];
        let (start, length) = self.random.pick(&tables);
        let address = start + self.random.below(length);
        self.set(14, (address >> 14) as u8);
        self.chip.write_control(self.now, address as u8);
        self.chip.write_control(self.now, (address >> 8) as u8 & 0x3F | self.random.pick(&[0, 0x40]));
    }

    pub fn start_command(&mut self) {
        let random = &mut self.random;
        let mut pair = |across, down| (random.below(across) as u16, random.below(down) as u16);
        let (from, to, size) = (pair(300, 1024), pair(300, 1024), pair(300, 12));
        let argument = random.byte() & if random.one_in(8) { 0xFF } else { 0x0F };
        let job = Job { from, to, size, colour: random.byte(), argument };
        let command = random.byte().max(random.byte());
        (32..).zip(job.bytes()).for_each(|(number, value)| self.set(number, value));
        self.set(46, command);
    }

    pub fn read_status(&mut self, number: u8) -> u8 {
        self.set(15, number);
        let value = self.chip.read_status(self.now);
        self.reads.push(value);
        value
    }

    /// A few accesses, which may take time.
    pub fn act(&mut self) {
        let byte = self.random.byte();
        match self.random.below(16) {
            0..=2 => self.set_randomly(byte % 28),
            3 => self.set_randomly([0, 9, 18, 19, 23][usize::from(byte % 5)]),
            4 => self.set_randomly(32 + byte % 16),
            5..=8 => {
                self.aim();
                let gap = self.random.pick(&[5, 12, 18, 40]);
                for _ in 0..=byte % 32 {
                    self.chip.write_data(self.now, self.random.byte());
                    self.now += gap;
                }
            }
            9 => self.reads.push(self.chip.read_data(self.now)),
            10 => self.chip.write_palette(self.now, byte),
            11 => self.start_command(),
            12 => _ = self.read_status(byte % 10),
            13 | 14 => _ = self.read_status(byte % 3),
            _ if self.random.one_in(2) => self.chip.write_indirect(self.now, byte),
            _ => {
                self.chip.write_control(self.now, byte);
                self.reads.push(self.chip.read_status(self.now));
            }
        }
    }

    /// Runs a frame as a machine does, with few accesses or many. `pass` may go up to the time of the next.
    pub fn frame(&mut self, mut pass: impl FnMut(&mut Self, Time)) {
        let longest_gap = self.random.pick(&[300, 3000, 40_000, 200_000]);
        for limit in [V9938::settle_time, V9938::frame_end_time] {
            let end = limit(&self.chip);
            assert!(end <= 3 * 313 * LINE, "the frame has no end");
            while self.now < end {
                let next = end.min(self.now + self.random.below(longest_gap));
                pass(self, next);
                self.now = next;
                if next < end {
                    self.act();
                }
            }
            self.chip.run_until(self.now);
        }
        self.now += self.random.below(24);
        self.chip.end_frame(std::mem::take(&mut self.now));
    }

    pub fn state(&mut self) -> Vec<u8> {
        let mut state = Vec::new();
        self.chip.visit_state(&mut |_, bytes| state.extend_from_slice(bytes));
        state
    }
}
