//! What a column can mean, the names that it goes by, and the user's mapping of columns.

use flaneur_base::{Error, Result, quote};

use crate::heading::Headings;

macro_rules! roles {
    ($($role:ident $name:literal: $($alias:literal)*;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum ColumnRole { $($role),* }

        impl ColumnRole {
            pub const ALL: [Self; [$($name),*].len()] = [$(Self::$role),*];

            /// The name that the user writes in a mapping.
            pub fn name(self) -> &'static str {
                match self { $(Self::$role => $name),* }
            }

            /// The column names that stand for this role, with the preferred name first. They are
            /// in lower case and without punctuation.
            pub fn names(self) -> &'static [&'static str] {
                match self { $(Self::$role => &[$($alias),*]),* }
            }
        }
    };
}

roles! {
    Id "id": "trackid" "trackerid" "personid" "pedestrianid" "pedid" "agentid" "objectid" "persid"
        "id" "trackingid" "trajectoryid" "targetid" "visitorid" "customerid" "userid" "tagid"
        "track" "person" "pedestrian" "ped" "pid" "agent" "particle";
    Time "t": "t" "time" "timestamp" "datetime" "seconds" "ts" "simtime" "unixtime" "epoch" "zeit";
    Date "date": "date" "datum";
    Frame "frame": "frame" "frameid" "framenumber" "frameindex" "frameidx" "frameno" "framenum" "fr";
    X "x": "x" "posx" "xpos" "positionx" "xposition" "worldx" "xworld" "xcoord" "xcoordinate" "easting";
    Y "y": "y" "posy" "ypos" "positiony" "yposition" "worldy" "yworld" "ycoord" "ycoordinate" "northing";
    Longitude "lon": "longitude" "lon" "lng" "long";
    Latitude "lat": "latitude" "lat";
    Left "left": "left" "xmin" "x1" "bbleft" "bboxleft" "bboxx" "xtl";
    Top "top": "top" "ymin" "y1" "bbtop" "bboxtop" "bboxy" "ytl";
    Right "right": "right" "xmax" "x2" "xbr";
    Bottom "bottom": "bottom" "ymax" "y2" "ybr";
    Width "width": "bbwidth" "bboxwidth" "bboxw" "w" "width";
    Height "height": "bbheight" "bboxheight" "bboxh" "h" "height";
    CentreX "cx": "cx" "xc" "xcenter" "centerx" "xcentre" "centrex";
    CentreY "cy": "cy" "yc" "ycenter" "centery" "ycentre" "centrey";
    Camera "camera": "camera" "cam" "cameraid" "camid" "cameraname" "sensor" "sensorid" "kamera";
    Class "class": "classname" "class" "label" "classid" "cls";
    Gait "gait": "gait";
    State "state": "state";
    Kind "kind": "kind";
    Source "source": "source";
}

/// The columns that the user has named, as in `id=Person,t=3`.
#[derive(Debug, Clone, Default)]
pub struct Mapping(Vec<(ColumnRole, String)>);

impl Mapping {
    /// Parses `ROLE=COLUMN` pairs with commas between them. Each role may appear once.
    pub fn parse(text: &str) -> Result<Self> {
        let mut pairs = Vec::new();
        for pair in text.split(',') {
            let known = pair.split_once('=').and_then(|(name, column)| {
                let role = ColumnRole::ALL.into_iter().find(|role| role.name() == name.trim())?;
                Some((role, column.trim().to_owned()))
            });
            // A role that was mapped before is refused like an unknown one.
            let known = known.filter(|(role, _)| pairs.iter().all(|(other, _)| other != role));
            pairs.push(known.ok_or_else(|| {
                let roles = ColumnRole::ALL.map(ColumnRole::name).join(", ");
                let remedy = format!("write ROLE=NAME or ROLE=NUMBER, once for each of {roles}");
                Error::new(format!("<<columns>> cannot take {}", quote(pair)), remedy)
            })?);
        }
        Ok(Self(pairs))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn has(&self, role: ColumnRole) -> bool {
        self.0.iter().any(|(mapped_role, column)| *mapped_role == role && !column.is_empty())
    }

    /// Whether a header has a column for the role, by name.
    pub(crate) fn is_named(&self, role: ColumnRole, headings: &Headings) -> bool {
        let is_mapped = |(mapped_role, name): &(ColumnRole, String)| {
            *mapped_role == role
                && name.contains(char::is_alphabetic)
                && headings.position(name).is_some()
        };
        headings.has(role.names()) || self.0.iter().any(is_mapped)
    }

    /// Each role that the user mapped, with its column. The column is `None` if the user switched
    /// the role off with an empty name, as in `gait=`.
    pub(crate) fn resolve(&self, headings: &Headings) -> Result<Vec<(ColumnRole, Option<usize>)>> {
        let find = |(role, name): &(ColumnRole, String)| {
            if name.is_empty() {
                return Ok((*role, None));
            }
            // The user gives a column by its number, counted from 1, or else by its name.
            let numbered = name.parse::<usize>().ok().filter(|n| (1..=headings.len()).contains(n));
            let column = numbered.map(|number| number - 1).or_else(|| headings.position(name));
            let remedy = "give <<columns>> one of those, or a column's number from 1";
            Ok((*role, Some(column.ok_or_else(|| headings.missing(name, remedy))?)))
        };
        self.0.iter().map(find).collect()
    }
}
