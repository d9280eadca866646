//! The files that `franky run` writes.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use franky_libretro::{Emulator, Picture, PortLog, SAMPLE_RATE, VgmWriter};

use crate::Failure;
use crate::files::{self, Output};

/// A WAV file holds 4 GiB: over six hours.
const MOST_RECORDED_FRAMES: u32 = 1_000_000;

#[derive(clap::Args)]
pub struct Names {
    /// Save the last picture
    #[arg(long, value_name = "F")]
    png: Option<PathBuf>,
    /// Save all the sound
    #[arg(long, value_name = "F")]
    wav: Option<PathBuf>,
    /// Save the Sega chip's tiles, map, sprites and palette at the last frame, as a PNG
    #[arg(long, value_name = "F")]
    sheet: Option<PathBuf>,
    /// Save every access to the card's ports, as text
    #[arg(long, value_name = "F")]
    trace: Option<PathBuf>,
    /// Save the music of the card and the FM chip, as a .vgm file
    #[arg(long, value_name = "F")]
    vgm: Option<PathBuf>,
}

impl Names {
    fn with_flags(&self) -> [(&'static str, Option<&Path>); 5] {
        [
            ("--png", self.png.as_deref()),
            ("--wav", self.wav.as_deref()),
            ("--sheet", self.sheet.as_deref()),
            ("--trace", self.trace.as_deref()),
            ("--vgm", self.vgm.as_deref()),
        ]
    }

    fn given(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        self.with_flags().into_iter().filter_map(|(flag, path)| Some((flag, path?)))
    }

    pub fn refuse_harmful(&self, is_input: impl Fn(&Path) -> bool) -> Result<(), Failure> {
        for (_, output) in self.given() {
            if is_input(output) {
                return Err(files::about(output, "is an input: choose another name"));
            }
            if files::may_hold_rom(output)? {
                return Err(files::about(
                    output,
                    "exists and may be a ROM: choose another name, or delete it",
                ));
            }
        }
        self.refuse_one_file_for_two()
    }

    fn refuse_one_file_for_two(&self) -> Result<(), Failure> {
        for (count, (flag, path)) in self.given().enumerate() {
            if let Some((other, _)) = self.given().take(count).find(|(_, it)| files::is_same_file(it, path)) {
                let problem = format!("is named twice, by {other} and {flag}: choose another name for one");
                return Err(files::about(path, problem));
            }
        }
        Ok(())
    }
}

/// They get their names only when all are complete.
pub struct Drafts<'a> {
    names: &'a Names,
    png: Option<Output<'a>>,
    wav: Option<Output<'a>>,
    sheet: Option<Output<'a>>,
    trace: Option<Output<'a>>,
    vgm: Option<Output<'a>>,
}

impl<'a> Drafts<'a> {
    pub fn create(names: &'a Names, frames: u32) -> Result<Self, Failure> {
        let [png, wav, sheet, trace, vgm] =
            names.with_flags().map(|(_, path)| path.map(Output::create).transpose());
        let drafts = Self { names, png: png?, wav: wav?, sheet: sheet?, trace: trace?, vgm: vgm? };
        for (format, draft) in [("WAV", &drafts.wav), ("VGM", &drafts.vgm)] {
            if draft.is_some() && frames > MOST_RECORDED_FRAMES {
                return Err(format!(
                    "so many frames do not fit in a {format} file: use {MOST_RECORDED_FRAMES} at most"
                ));
            }
        }
        Ok(drafts)
    }

    pub fn start_recording(&self, emulator: &mut Emulator) -> Result<Recording<'_>, Failure> {
        if self.trace.is_some() || self.vgm.is_some() {
            emulator.watch_ports();
        }
        let format = hound::WavSpec {
            channels: 2,
            sample_rate: SAMPLE_RATE,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        Ok(Recording {
            wav: Stream::open(&self.wav, |file| hound::WavWriter::new(file, format))?,
            trace: Stream::open(&self.trace, |mut file| {
                file.write_all(PortLog::HEADING.as_bytes()).map(|()| file)
            })?,
            vgm: Stream::open(&self.vgm, VgmWriter::new)?,
        })
    }

    /// Adds the pictures, and puts every file in place.
    pub fn finish(self, emulator: &mut Emulator) -> Result<(), Failure> {
        if let Some(png) = &self.png {
            write_png(png, emulator.picture()).map_err(|error| png.failure(error))?;
        }
        if let Some(sheet) = &self.sheet {
            write_png(sheet, emulator.sheet().picture()).map_err(|error| sheet.failure(error))?;
        }
        for draft in [self.png, self.wav, self.sheet, self.trace, self.vgm].into_iter().flatten() {
            // Where letter case does not count, two new names show themselves to be one only now.
            self.names.refuse_one_file_for_two()?;
            draft.finish(true)?;
        }
        Ok(())
    }
}

type Buffered<'a> = BufWriter<&'a File>;

/// The files that grow with each frame.
pub struct Recording<'a> {
    wav: Stream<'a, hound::WavWriter<Buffered<'a>>>,
    trace: Stream<'a, Buffered<'a>>,
    vgm: Stream<'a, VgmWriter<Buffered<'a>>>,
}

impl Recording<'_> {
    pub fn add_frame(&mut self, emulator: &mut Emulator) -> Result<(), Failure> {
        let samples = emulator.samples().as_flattened();
        self.wav.write(|wav| samples.iter().try_for_each(|&sample| wav.write_sample(sample)))?;
        let Some(log) = emulator.port_log() else { return Ok(()) };
        self.trace.write(|trace| write!(trace, "{log}"))?;
        self.vgm.write(|vgm| vgm.add(log))
    }

    pub fn end(self) -> Result<(), Failure> {
        self.wav.close(hound::WavWriter::finalize)?;
        self.trace.close(|mut trace| trace.flush())?;
        self.vgm.close(VgmWriter::finish)
    }
}

/// A writer, if its file was asked for. Its errors name that file.
struct Stream<'a, W>(Option<(&'a Output<'a>, W)>);

impl<'a, W> Stream<'a, W> {
    fn open<E: std::error::Error>(
        draft: &'a Option<Output<'a>>,
        begin: impl FnOnce(Buffered<'a>) -> Result<W, E>,
    ) -> Result<Self, Failure> {
        let Some(draft) = draft else { return Ok(Self(None)) };
        let writer = begin(BufWriter::new(draft.file())).map_err(|error| draft.failure(error))?;
        Ok(Self(Some((draft, writer))))
    }

    fn write<E: std::error::Error>(
        &mut self,
        write: impl FnOnce(&mut W) -> Result<(), E>,
    ) -> Result<(), Failure> {
        self.0.as_mut().map_or(Ok(()), |(draft, writer)| write(writer).map_err(|error| draft.failure(error)))
    }

    fn close<E: std::error::Error>(self, end: impl FnOnce(W) -> Result<(), E>) -> Result<(), Failure> {
        self.0.map_or(Ok(()), |(draft, writer)| end(writer).map_err(|error| draft.failure(error)))
    }
}

fn write_png(output: &Output, picture: Picture) -> Result<(), png::EncodingError> {
    let bytes: Vec<u8> =
        picture.rows().flatten().flat_map(|pixel| pixel.to_be_bytes().into_iter().skip(1)).collect();
    let mut encoder = png::Encoder::new(output.file(), picture.width as u32, picture.height as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&bytes)?;
    writer.finish()
}
