//! The grid model.

mod authors_maps;
mod behaviour;
mod faults;

use std::collections::BTreeMap;

use crate::scratch::Scratch;

pub type Cell = [i32; 2];

pub struct Row {
    pub time: f64,
    pub cell: Cell,
    pub state: String,
    pub kind: String,
}

impl Row {
    pub fn is_walking(&self) -> bool {
        ["touring", "wandering", "leaving"].contains(&&self.state[..])
    }
}

/// Each visitor's rows, which must lie on the centres of 0.3 m cells.
pub fn visitors(scratch: &Scratch, name: &str) -> Vec<Vec<Row>> {
    let (text, mut tracks) = (scratch.text(name), BTreeMap::<u32, Vec<_>>::new());
    assert!(text.starts_with("id,t,x,y,state,kind,source\n"));
    for line in text.lines().skip(1) {
        let fields: Vec<_> = line.split(',').collect();
        let cell = [2, 3].map(|i| fields[i].parse::<f64>().unwrap() / 0.3 - 0.5);
        assert!(
            cell.iter().all(|index| (index - index.round()).abs() < 1e-6)
                && fields[6] == "simulated",
            "{line}"
        );
        let (time, cell) = (fields[1].parse().unwrap(), cell.map(|index| index.round() as i32));
        tracks.entry(fields[0].parse().unwrap()).or_default().push(Row {
            time,
            cell,
            state: fields[4].into(),
            kind: fields[5].into(),
        });
    }
    tracks.into_values().collect()
}

/// The rows of each moment, each with its visitor's index.
pub fn frames(tracks: &[Vec<Row>]) -> Vec<Vec<(usize, &Row)>> {
    let mut frames = BTreeMap::<_, Vec<_>>::new();
    for (visitor, rows) in tracks.iter().enumerate() {
        rows.iter()
            .for_each(|row| frames.entry(row.time.to_bits()).or_default().push((visitor, row)));
    }
    frames.into_values().collect()
}

/// Writes a layout and its features from one drawing: `#` is a wall, `:` Ped-4, `E` an entrance,
/// `Q` a queue, `W` a window, `B` a bench, and anything else social force.
pub fn draw(scratch: &Scratch, rows: &[&str], [layout, features]: [&str; 2]) {
    let colours = |letter: u8| match letter {
        b'#' => [0x00880B, 0x00880B],
        b':' => [0x7F7F7F, 0x7F88FF],
        b'E' => [0xFFFFFF, 0xFF7F7F],
        b'Q' => [0xFFFFFF, 0x7FEECC],
        b'W' => [0xFFFFFF, 0x7FCCDD],
        b'B' => [0xFFFFFF, 0x7FEE77],
        _ => [0xFFFFFF_u32, 0x7F88FF],
    };
    for (part, name) in [layout, features].into_iter().enumerate() {
        let pixel = |x: u32, y: u32| {
            let [_, red, green, blue] =
                colours(rows[y as usize].as_bytes()[x as usize])[part].to_be_bytes();
            image::Rgb([red, green, blue])
        };
        image::RgbImage::from_fn(rows[0].len() as u32, rows.len() as u32, pixel)
            .save(scratch.path(name))
            .unwrap();
    }
}

pub const SHOP: [&str; 8] = [
    "####################",
    "#......WW......BB..#",
    "#......WW..........#",
    "#..................#",
    "#...QQQQQQ.........#",
    "#########::#########",
    "E::::::::::::::::::#",
    "E::::::::::::::::::#",
];
