use std::io::{BufRead, BufReader};

use proptest::prelude::*;
use serde_json::Value;

use super::*;
use crate::testing::seeded;

/// 64 KiB of RAM, a counter at port 7Eh, and a log of what else is touched.
#[derive(Default)]
struct Bench<const WAIT: Time> {
    input: u8,
    interrupt_at: Option<Time>,
    read_at: Time,
    ports: Vec<(u16, u8, Time)>,
}

impl<const WAIT: Time> Devices for Bench<WAIT> {
    const M1_WAIT: Time = WAIT;

    fn is_video_data_port(port: u16) -> bool {
        port as u8 == 0xBE
    }

    fn is_counter_port(port: u16) -> bool {
        port as u8 == 0x7E
    }

    fn read_port(&mut self, port: u16, time: Time) -> u8 {
        self.read_at = time;
        if Self::is_counter_port(port) {
            return self.input.wrapping_add((time / 228) as u8);
        }
        self.ports.push((port, self.input, time));
        self.input
    }

    fn write_port(&mut self, _: &mut Memory, port: u16, value: u8, time: Time) {
        self.ports.push((if WAIT > 0 { port & 0xFF } else { port }, value, time));
    }

    fn write_video_data(&mut self, port: u16, value: u8, time: Time) {
        self.ports.push((port & 0xFF, value, time));
    }

    fn read_trapped(&mut self, _: &Memory, _: u16) -> u8 {
        unreachable!("all of memory is RAM")
    }

    fn write_trapped(&mut self, _: &mut Memory, _: u16, _: u8, _: Time) {
        unreachable!("all of memory is RAM")
    }

    fn interrupt_time(&self) -> Time {
        self.interrupt_at.unwrap_or(NEVER)
    }

    fn steady_until(&mut self, port: u16, _: u8) -> Time {
        if Self::is_counter_port(port) { (self.read_at / 228 + 1) * 228 } else { 0 }
    }
}

fn bench<const WAIT: Time>(program: &[u8]) -> (Cpu, Bus<Bench<WAIT>>) {
    let mut memory = Memory::new();
    let ram = memory.add(Area::Ram, 64 * KIB);
    memory.bytes_mut(ram).fill(0);
    for page in 0..4 {
        memory.map(page * 0x4000, 0x4000, ram, usize::from(page) * 0x4000);
    }
    put(&mut memory, 0, program);
    (Cpu::new(), Bus::new(memory, Bench::default()))
}

fn put(memory: &mut Memory, start: u16, bytes: &[u8]) {
    for (address, &byte) in (start..=u16::MAX).zip(bytes) {
        memory.poke(address, byte);
    }
}

fn dump(memory: &Memory) -> Vec<u8> {
    (0..=u16::MAX).step_by(KIB).flat_map(|address| memory.rest_of_page(address)).copied().collect()
}

fn step<D: Devices>(cpu: &mut Cpu, bus: &mut Bus<D>) -> Time {
    let start = bus.now;
    cpu.run(bus, start + 1, &mut ());
    bus.now - start
}

#[test]
fn the_msx_adds_a_cycle_to_each_opcode_fetch() {
    let cases: [(&[u8], Time); 9] = [
        (&[0x00], 5),
        (&[0x76], 5),
        (&[0xD3, 0], 12),
        (&[0xED, 0xA3], 18),
        (&[0xED, 0xB3], 23),
        (&[0xED, 0xB0], 23),
        (&[0xED, 0x4F], 11),
        (&[0xCB, 0x00], 10),
        (&[0xDD, 0xCB, 0, 0x06], 25),
    ];
    for (code, cycles) in cases {
        let (mut cpu, mut bus) = bench::<1>(code);
        assert_eq!(step(&mut cpu, &mut bus), cycles, "{code:02X?}");
    }
}

#[test]
fn memory_full_of_prefixes_or_undefined_opcodes_takes_its_time() {
    for (pattern, bytes_run) in [([0xDD, 0xFD], 15_000), ([0xED, 0x00], 15_000), ([0xED, 0xED], 15_000)] {
        let (mut cpu, mut bus) = bench::<0>(&pattern.repeat(0x8000));
        cpu.run(&mut bus, 60_000, &mut ());
        assert_eq!((bus.now, cpu.z80.pc), (60_000, bytes_run));
    }
}

#[test]
fn an_interrupt_waits_for_the_instruction_after_ei_and_costs_what_its_mode_says() {
    for (mode, cycles, handler) in [(0x46, 13, 0x38), (0x56, 13, 0x38), (0x5E, 19, 0x1234)] {
        let (mut cpu, mut bus) = bench::<1>(&[0xED, mode, 0xFB, 0xFB, 0xDD, 0xDD, 0x00]);
        put(&mut bus.memory, 0xFF, &[0x34, 0x12]);
        bus.devices().interrupt_at = Some(0);
        assert_eq!([(); 6].map(|()| step(&mut cpu, &mut bus)), [10, 5, 5, 5, 10, cycles]);
        assert_eq!((cpu.z80.pc, read_word(&bus, cpu.z80.sp), cpu.z80.iff2), (handler, 7, false));
    }
}

#[test]
fn an_nmi_leaves_halt_and_retn_restores_interrupts() {
    let (mut cpu, mut bus) = bench::<0>(&[0xFB, 0x76]);
    put(&mut bus.memory, 0x66, &[0xED, 0x45]);
    cpu.run(&mut bus, 100, &mut ());
    cpu.pulse_nmi();
    assert_eq!((step(&mut cpu, &mut bus), cpu.z80.pc, cpu.z80.iff1), (11, 0x66, false));
    assert_eq!((step(&mut cpu, &mut bus), cpu.z80.pc, cpu.z80.iff1), (14, 2, true));
}

#[test]
fn scf_and_ccf_keep_x_and_y_unless_the_instruction_before_set_the_flags() {
    // CP 28h sets both flags, and A has neither bit.
    let between: [(&[u8], u8); 4] =
        [(&[], 0), (&[0x00], 0x28), (&[0xF5, 0xF1], 0x28), (&[0xDD, 0xCB, 0x40, 0xC6], 0x28)];
    for ((code, expected), opcode) in between.into_iter().flat_map(|case| [(case, 0x37), (case, 0x3F)]) {
        let (mut cpu, mut bus) = bench::<0>(&[&[0xAF, 0xFE, 0x28], code, &[opcode, 0x76]].concat());
        cpu.run(&mut bus, 100, &mut ());
        assert_eq!(Registers::of(&mut cpu.z80).main[0] as u8 & flags::XY, expected, "{code:02X?}");
    }
}

#[test]
fn decoded_lengths_are_those_that_the_cpu_fetches() {
    for prefix in [&[][..], &[0xCB], &[0xED], &[0xDD], &[0xFD, 0xCB, 1]] {
        for opcode in 0..=255 {
            let code = [prefix, &[opcode, 0, 0, 0]].concat();
            let instruction = decode::Instruction::decode(&code);
            let is_whole =
                !matches!(instruction.bytes(), [0xDD | 0xFD] | [0xED, 0xB0..=0xBF]) && code[0] & 0xC7 != 0xC0;
            if is_whole && instruction.flow(0) == decode::Flow::Next {
                let (mut cpu, mut bus) = bench::<0>(&code);
                step(&mut cpu, &mut bus);
                assert_eq!(usize::from(cpu.z80.pc), instruction.length, "{code:02X?}");
            }
        }
    }
}

/// Short loops of what the shortcuts take, with anything else now and then.
fn loops() -> impl Strategy<Value = Vec<u8>> {
    let simple = (0..=255u8)
        .filter(|&opcode| polling::can_run(opcode) && opcode > 0x3A && opcode < 0xC0)
        .collect::<Vec<_>>();
    let instruction = prop_oneof![
        8 => prop::sample::select(simple).prop_map(|opcode| vec![opcode]),
        4 => Just(vec![0xDB, 0x7E]),
        4 => (prop::sample::select(vec![0x06, 0x0E, 0x26, 0x3E, 0xE6, 0xEE, 0xF6, 0xFE]), any::<u8>()).prop_map(|(opcode, n)| vec![opcode, n]),
        2 => prop::sample::select(vec![vec![0x0B], vec![0x2B], vec![0x3A, 0, 0x90], vec![0xCD, 0x00, 0x80], vec![0xFB], vec![0x76], vec![0x37]]),
        1 => (1..600u16).prop_map(|count| vec![0x11, 0, 0xA0, 0x01, count as u8, (count >> 8) as u8, 0xED, 0xB0 | count as u8 & 8]),
        1 => Just(vec![0x0E, 0xBE, 0xED, 0xB3]),
        1 => Just(vec![0x0E, 0xBE, 0xED, 0xA3, 0x20, 0xFC]),
        1 => Just(vec![0x0E, 0xBE, 0xCD, 0x04, 0x80]),
        1 => (1..40usize, 0..0x300u16).prop_map(|(count, target)| [vec![0x11, target as u8, (target >> 8) as u8], [0xED, 0xA0].repeat(count)].concat()),
        1 => (1..40usize).prop_map(|count| [vec![0x0E, 0xBE], [0xED, 0xA3].repeat(count)].concat()),
        1 => any::<u8>().prop_map(|byte| vec![byte]),
    ];
    let jumps = prop::sample::select(vec![0x10, 0x20, 0x28, 0x30, 0x38, 0xC2, 0xCA, 0xD2, 0xDA]);
    prop::collection::vec((prop::collection::vec(instruction, 0..5), jumps), 1..6).prop_map(|loops| {
        let mut program = Vec::new();
        for (body, jump) in loops {
            let start = program.len();
            program.extend(body.concat());
            let back = (start as i32 - program.len() as i32 - 2) as u8;
            program.extend(if jump < 0xC0 {
                vec![jump, back]
            } else {
                vec![jump, start as u8, (start >> 8) as u8]
            });
        }
        [program, vec![0xC3, 0, 0]].concat()
    })
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn shortcuts_leave_what_plain_stepping_leaves(program in loops(), input: u8, interrupt in 0..120_000u32) {
        let [hurried, plain] = [true, false].map(|shortcuts| {
            let (mut cpu, mut bus) = bench::<1>(&program);
            let (read_counter, send_block) = ([0xDB, 0x7E, 0x6F, 0xC9], [0xED, 0xA3, 0xC2, 0x04, 0x80, 0xC9]);
            put(&mut bus.memory, 0x8000, &[&read_counter[..], &send_block].concat());
            (cpu.shortcuts, bus.devices().input, bus.devices().interrupt_at) = (shortcuts, input, Some(interrupt));
            let stops = [30_011, 60_000, 100_003].map(|until| {
                cpu.run(&mut bus, until, &mut ());
                (Registers::of(&mut cpu.z80), bus.now, flags::are_set_by(cpu.last_code))
            });
            (stops, crc32fast::hash(&dump(&bus.memory)), std::mem::take(&mut bus.devices().ports))
        });
        prop_assert_eq!(hurried, plain);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_opcode_does_in_its_own_arm_what_it_does_with_care(words: [u16; 14], bytes: [u8; 2]) {
        let mut machines = [bench::<1>(&[]), bench::<1>(&[])];
        machines[1].0.shortcuts = false;
        let noise: Vec<u8> = (0..=u16::MAX).map(|address| (address.wrapping_mul(words[13] | 1) >> 5) as u8).collect();
        let mut registers = Registers { pc: words[12] & 0x7FFF, r: bytes[0], ..Registers::default() };
        bytemuck::cast_slice_mut(bytemuck::bytes_of_mut(&mut registers))[..11].copy_from_slice(&words[..11]);
        for (_, bus) in &mut machines {
            put(&mut bus.memory, 0, &noise);
            bus.devices().input = bytes[1];
        }
        for prefix in [&[][..], &[0xCB], &[0xED], &[0xDD], &[0xFD], &[0xDD, 0xCB, bytes[1]]] {
            for opcode in 0..=255 {
                let [common, careful] = machines.each_mut().map(|(cpu, bus)| {
                    put(&mut bus.memory, registers.pc, &[prefix, &[opcode]].concat());
                    registers.put_into(&mut cpu.z80);
                    let cycles = step(cpu, bus);
                    (Registers::of(&mut cpu.z80), cycles, flags::are_set_by(cpu.last_code), bus.devices().ports.pop())
                });
                prop_assert_eq!(common, careful, "{:02X?} {:02X}", prefix, opcode);
            }
            prop_assert!(dump(&machines[0].1.memory) == dump(&machines[1].1.memory), "{:02X?}", prefix);
        }
    }
}

fn registers_in(state: &Value) -> Registers {
    let get = |name: &str| state[name].as_u64().unwrap() as u16;
    Registers {
        main: [("a", "f"), ("b", "c"), ("d", "e"), ("h", "l")].map(|(high, low)| get(high) << 8 | get(low)),
        shadow: ["af_", "bc_", "de_", "hl_"].map(get),
        ix: get("ix"),
        iy: get("iy"),
        sp: get("sp"),
        pc: get("pc"),
        wz: get("wz"),
        i: get("i") as u8,
        r: get("r") as u8,
        interrupt_mode: get("im") as u8,
        iff1: get("iff1") as u8,
        iff2: get("iff2") as u8,
        halted: 0,
    }
}

#[test]
#[ignore = "needs the SingleStepTests vectors, named by Z80_VECTORS"]
fn outside_single_step_vectors_agree() {
    let file =
        std::fs::File::open(std::env::var_os("Z80_VECTORS").expect("Z80_VECTORS names a .jsonl.gz file"))
            .unwrap();
    let mut cases = 0;
    for line in BufReader::new(flate2::read::MultiGzDecoder::new(file)).lines() {
        let case: Value = serde_json::from_str(&line.unwrap()).unwrap();
        let name = case["name"].as_str().unwrap();
        let number = |value: &Value| value.as_u64().unwrap();
        let ram = |state: &str| {
            case[state]["ram"]
                .as_array()
                .unwrap()
                .iter()
                .map(|pair| (number(&pair[0]) as usize, number(&pair[1]) as u8))
        };
        let ports = case["ports"].as_array().into_iter().flatten();
        let ports: Vec<_> = ports
            .map(|port| {
                (number(&port[0]) as u16, number(&port[1]) as u8, number(&case["port_t_state"]) as Time)
            })
            .collect();

        let (mut cpu, mut bus) = bench::<0>(&[]);
        for (address, value) in ram("initial") {
            bus.memory.poke(address as u16, value);
        }
        let mut expected_ram = dump(&bus.memory);
        for (address, value) in ram("final") {
            expected_ram[address] = value;
        }
        registers_in(&case["initial"]).put_into(&mut cpu.z80);
        cpu.last_code =
            if number(&case["initial"]["q"]) != 0 { flags::SETS_THEM } else { flags::LEAVES_THEM };
        bus.devices().input = ports.first().map_or(0, |port| port.1);
        let opcode = cpu.code(&bus, 0);
        if step(&mut cpu, &mut bus) == 4 && matches!(opcode, 0xDD | 0xFD) {
            step(&mut cpu, &mut bus);
        }

        assert_eq!(u64::from(bus.now), number(&case["t_states"]), "{name}");
        assert!(dump(&bus.memory) == expected_ram, "{name}");
        match ports[..] {
            [(port, _, time)] if bus.devices().ports.is_empty() => {
                assert_eq!((bus.last_port.get().0, bus.devices().read_at), (port, time))
            }
            _ => assert_eq!(bus.devices().ports, ports, "{name}"),
        }
        let got = Registers { halted: 0, ..Registers::of(&mut cpu.z80) };
        assert_eq!(got, registers_in(&case["final"]), "{name}");
        // Q is F where an instruction has set the flags, and 0 otherwise.
        let q = if flags::are_set_by(cpu.last_code) { got.main[0] & 0xFF } else { 0 };
        assert_eq!(u64::from(q), number(&case["final"]["q"]), "{name}");
        cases += 1;
    }
    assert_eq!(cases, 32_080);
}
