//! A library, and what agents sense in simulations with it.

use std::path::{Path, PathBuf};

use flaneur::{BuildLibrary, Demo, Featurize, Ingest, Result, Simulate, Unit};
use flaneur_learn::Library;
use flaneur_perception::Percept;
use flaneur_samples::read_samples;

/// Each file, with its frame rate and its floor. Those without a floor are in metres.
const RECORDINGS: [(&str, f64, &str); 13] = [
    ("juelich/bo-360-090-090.txt", 16.0, "corridor_360"),
    ("juelich/uo-180-180-120.txt", 16.0, "corridor_180_exit120"),
    ("eth-ucy/zara02/obsmat.txt", 25.0, ""),
    ("juelich/uo-050-180-180.txt", 16.0, "corridor_180"),
    ("juelich/uo-100-180-180.txt", 16.0, "corridor_180"),
    ("juelich/uo-145-180-180.txt", 16.0, "corridor_180"),
    ("juelich/uo-180-180-070.txt", 16.0, "corridor_180_exit070"),
    ("juelich/bo-360-050-050.txt", 16.0, "corridor_360"),
    ("juelich/bo-360-160-160.txt", 16.0, "corridor_360"),
    ("eth-ucy/seq_eth/obsmat.txt", 15.0, ""),
    ("eth-ucy/seq_hotel/obsmat.txt", 25.0, ""),
    ("eth-ucy/zara01/obsmat.txt", 25.0, ""),
    ("eth-ucy/students03/obsmat.txt", 25.0, ""),
];
/// The first so many recordings are replayed, and the library is made of the rest.
const REPLAYED: usize = 3;

/// Builds a library in `folder`, and collects the percepts of agents who steer by it.
pub fn prepare(folder: &Path) -> Result<(Library, Vec<Percept>)> {
    let library = folder.join("market.library");
    let mut runs = Vec::new();
    if let Some(data) = std::env::var_os("FLANEUR_DATA").map(PathBuf::from) {
        let open = folder.join("open.wkt");
        flaneur_base::write_file(&open, b"POLYGON ((-99 -99, 99 -99, 99 99, -99 99, -99 -99))")?;
        let mut samples = Vec::new();
        for (number, (file, fps, floor)) in RECORDINGS.into_iter().enumerate() {
            let (floor, unit) = match floor {
                "" => (open.clone(), Unit::Metres),
                name => (data.join(format!("juelich/{name}.wkt")), Unit::Centimetres),
            };
            let tracks = folder.join(format!("{number}.parquet"));
            Ingest::new(data.join(file), &tracks).fps(fps).unit(unit).run()?;
            if number < REPLAYED {
                runs.push((tracks, floor));
            } else {
                samples.push(folder.join(format!("samples-{number}.parquet")));
                Featurize::new(tracks, &samples[samples.len() - 1]).floor(floor).run()?;
            }
        }
        BuildLibrary::new(&samples, &library).run()?;
    } else {
        println!("FLANEUR_DATA is not set, so the samples are simulated");
        Demo::new(folder).run()?;
        runs.push((folder.join("learned-station.parquet"), folder.join("data/station.wkt")));
    }
    let (simulated, sensed) = (folder.join("simulated.parquet"), folder.join("sensed.parquet"));
    let mut percepts = Vec::new();
    for (tracks, floor) in runs {
        Simulate::from_replay(tracks, &simulated).library(&library).floor(&floor).run()?;
        Featurize::new(&simulated, &sensed).floor(floor).run()?;
        percepts.extend(read_samples(&sensed)?.rows.into_iter().map(|sample| sample.percept));
    }
    Ok((Library::open(&library)?, percepts))
}
