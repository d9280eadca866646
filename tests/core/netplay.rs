//! Two RetroArchs over loopback. RetroArch mends a peer that falls out of step without a word, so a
//! relay between them counts the checksums and the requests for a state.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::process::Command;
use std::thread::{self, JoinHandle};

use crate::retroarch::{RetroArch, counter};
use crate::support::*;

/// Commands of RetroArch's protocol.
const CHECKSUM: u32 = 0x40;
const REQUEST_STATE: u32 = 0x41;
const GREETING_BYTES: usize = 24;

/// Runs the calling test again in a network namespace with nothing but loopback. False where none
/// can be made, and inside it.
fn ran_in_own_network() -> bool {
    const MARK: &str = "FRANKY_TEST_HAS_OWN_NETWORK";
    let unshare = || {
        let mut command = Command::new("unshare");
        command.args(["--map-root-user", "--net", "sh", "-c", "ip link set lo up && exec \"$@\"", "sh"]);
        command
    };
    if std::env::var_os(MARK).is_some()
        || !unshare().arg("true").output().is_ok_and(|run| run.status.success())
    {
        return false;
    }
    let test = thread::current();
    let arguments = ["--include-ignored", "--exact", test.name().unwrap()];
    let run =
        unshare().env(MARK, "1").arg(std::env::current_exe().unwrap()).args(arguments).output().unwrap();
    let printed = String::from_utf8_lossy(&run.stdout);
    assert!(printed.contains("test result: ok. 1 passed"), "{printed}");
    true
}

/// Passes one direction on until it closes. Returns the commands that it carried.
fn relay(mut from: TcpStream, mut to: TcpStream) -> JoinHandle<Vec<u32>> {
    thread::spawn(move || {
        let (mut all, mut buffer) = (Vec::new(), [0; 4096]);
        to.set_nodelay(true).unwrap();
        while let Ok(length @ 1..) = from.read(&mut buffer) {
            all.extend(&buffer[..length]);
            let _ = to.write_all(&buffer[..length]);
        }
        let _ = to.shutdown(Shutdown::Both);
        let word = |at: usize| Some(u32::from_be_bytes(*all.get(at..)?.first_chunk()?));
        let starts = std::iter::successors(Some(GREETING_BYTES), |at| Some(at + 8 + word(at + 4)? as usize));
        starts.filter_map(word).collect()
    })
}

struct Game {
    host: RetroArch,
    client: RetroArch,
    checksums: usize,
    mendings: usize,
}

impl Game {
    /// Calls `press` every 50 ms or so, with a count, until the client has run `frames`.
    fn play(
        rom: &[u8],
        options: [Pairs; 2],
        frames: usize,
        press: impl Fn(usize, &RetroArch, &RetroArch),
    ) -> Self {
        let settings = [("netplay_check_frames", "5"), ("vrr_runloop_enable", "true")];
        let [host, client] = options.map(|options| RetroArch::new(rom, &settings, options));
        let listen = || TcpListener::bind("127.0.0.1:0").unwrap();
        let (middle, host_address) = (listen(), listen().local_addr().unwrap());
        let [host_port, middle_port] =
            [host_address, middle.local_addr().unwrap()].map(|at| at.port().to_string());

        let hosting = host.start(1_000_000, &["--host", "--port", &host_port]);
        host.wait(|| host.log().contains("joined as player 1"));
        let relays = thread::spawn(move || {
            let (near, far) = (middle.accept().unwrap().0, TcpStream::connect(host_address).unwrap());
            [relay(far.try_clone().unwrap(), near.try_clone().unwrap()), relay(near, far)]
        });
        let mut turn: usize = 0;
        client.finish(client.start(frames, &["--connect", "127.0.0.1", "--port", &middle_port]), || {
            // RetroArch stops checking if the very first check fails, so that one has to see no keys.
            turn += usize::from(client.log().contains("joined as player 2"));
            turn.checked_sub(20).into_iter().for_each(|turn| press(turn, &host, &client));
        });
        assert!(turn > 0, "{}", client.log());
        // RetroArch ends in good order on SIGINT, and writes the battery file.
        Command::new("sh")
            .args(["-c", "kill -INT \"$1\"", "sh", &hosting.0.id().to_string()])
            .status()
            .unwrap();
        host.finish(hosting, || ());

        let [to_client, to_host] = relays.join().unwrap().map(|relay| relay.join().unwrap());
        let count = |commands: Vec<u32>, wanted| commands.into_iter().filter(|&sent| sent == wanted).count();
        Self { host, client, checksums: count(to_client, CHECKSUM), mendings: count(to_host, REQUEST_STATE) }
    }

    fn batteries(&self) -> [Vec<u8>; 2] {
        [self.host.path("game.srm"), self.client.path(".netplay/game.srm")]
            .map(|path| std::fs::read(path).unwrap())
    }
}

#[test]
#[ignore = "needs the packages retroarch, xvfb, pasmo, xdotool and iproute2"]
fn peers_with_other_options_stay_in_step_for_1000_frames() {
    if ran_in_own_network() {
        return;
    }
    let options = [
        ("franky_vdp", "315-5124"),
        ("franky_region", "pal"),
        ("franky_psg_decay", "on"),
        ("franky_fm", "off"),
        ("franky_border", "full"),
    ];
    let game = Game::play(&counter(), [&[], &options], 1300, |turn, host, client| {
        host.hold("Left", turn % 4 < 2);
        client.hold("z", turn % 6 < 3);
    });
    let [first_pad, second_pad] = [1, 2].map(|index| game.host.saved(index));
    assert!(first_pad > 10 && second_pad > 10, "{first_pad} {second_pad}");
    assert!(game.checksums >= 1000 / 5 && game.mendings == 0, "{} {}", game.checksums, game.mendings);
    let [host, client] = game.batteries();
    assert!(host[0x100..][..1000] == client[0x100..][..1000]);
}

const WITH_BATTERY: (&str, &str) = ("franky_mapper", "ascii8-sram");

/// ANDs the keyboard's nine rows into battery RAM, for ever.
fn key_logger() -> Vec<u8> {
    let body = "send 0A8h,0D4h | poke 7000h,8
                again: ld hl,8000h | row: ld a,l | out (0AAh),a | in a,(0A9h) | and (hl) | ld (hl),a
                inc l | ld a,l | cp 9 | jr nz,row | jr again";
    with_banks(msx_program(body), 4)
}

#[test]
#[ignore = "needs the packages retroarch, xvfb, pasmo, cbios, xdotool and iproute2"]
fn what_the_host_types_on_screen_reaches_the_client() {
    if ran_in_own_network() {
        return;
    }
    // Select opens the keyboard on 1; then B types and Right moves on, in turns.
    let game = Game::play(&key_logger(), [&[WITH_BATTERY]; 2], 500, |turn, host, _| {
        let key = if turn < 8 { "Shift_R" } else { ["z", "Right"][turn / 4 % 2] };
        host.hold(key, turn % 4 < 2 && turn / 4 != 1);
    });
    assert!(game.checksums >= 50 && game.mendings == 0, "{} {}", game.checksums, game.mendings);
    for battery in game.batteries() {
        assert_eq!(battery[0] & 0b110, 0, "1 and 2 were typed");
        assert_eq!(battery[3..6], [0xFF; 3], "no letter was");
    }
}

#[test]
#[ignore = "needs the packages retroarch, xvfb, pasmo, cbios, xdotool and iproute2"]
fn peers_that_disagree_on_a_key_are_seen_to_fall_out_of_step() {
    if ran_in_own_network() {
        return;
    }
    let options: [Pairs; 2] = [&[WITH_BATTERY], &[WITH_BATTERY, ("franky_key_x", "m")]];
    let game = Game::play(&key_logger(), options, 400, |turn, host, _| host.hold("s", turn % 4 < 2));
    assert!(game.mendings > 0, "{} checksums", game.checksums);
}

#[test]
#[ignore = "needs the packages retroarch, xvfb, cbios, xdotool and iproute2"]
fn peers_stay_in_step_while_a_turbo_r_changes_its_cpu() {
    if ran_in_own_network() {
        return;
    }
    let rom = include_bytes!("../../assets/turbo_r/two_cpus.bin");
    let game = Game::play(rom, [&[("franky_machine", "turbo-r")]; 2], 400, |turn, host, _| {
        host.hold("z", turn % 4 < 2)
    });
    assert!(game.checksums >= 50 && game.mendings == 0, "{} {}", game.checksums, game.mendings);
}
