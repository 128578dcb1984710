//! Pixels to metres.

use flaneur_formats::Rig;

use crate::*;

/// Each way to calibrate, with a pixel and its place. OpenCV's `projectPoints` gave the last pixel.
pub const WAYS: [(&str, [f64; 2], [f64; 2]); 5] = [
    ("scale = 0.02", [100.0, 50.0], [2.0, 1.0]),
    ("scale = [2, -2]\nunit = 'cm'", [100.0, 50.0], [2.0, -1.0]),
    ("homography = [[-1, 0, 0], [0, 0, -300], [0, -1, 0]]", [100.0, 50.0], [2.0, 6.0]),
    (
        "points = [[0, 600, 0, 0], [900, 600, 10, 0], [600, 200, 10, 10], [300, 200, 0, 10]]",
        [450.0, 300.0],
        [5.0, 5.0],
    ),
    (
        "matrix = [[1700, 0, 930], [0, 1690, 450], [0, 0, 1]]\ndistortion = [-0.43, 0.2, 0.008, 0.002, -0.05]\n\
         rvec = [1.76, 0.47, -0.33]\ntvec = [-526, 45, 987]\nunit = 'cm'",
        [1594.122, 1028.6111],
        [9.0, -1.0],
    ),
];

fn rig(cameras: &str) -> Result<Hints> {
    let folder = tempfile::tempdir().unwrap();
    let lens = "<opencv_storage><camera_matrix><rows>3</rows><data>1700 0 930 0 1690 450 0 0 1</data></camera_matrix>\
                <distortion_coefficients><data>-0.43 0.2 0.008 0.002 -0.05</data></distortion_coefficients>\
                <rvec>1.76 0.47 -0.33</rvec><tvec>-526 45 987</tvec></opencv_storage>";
    std::fs::write(folder.path().join("lens.xml"), lens).unwrap();
    std::fs::write(folder.path().join("rig.toml"), format!("version = 1\n[[camera]]\n{cameras}\n"))
        .unwrap();
    Ok(Hints { rig: Some(Rig::read(&folder.path().join("rig.toml"))?), ..Hints::default() })
}

#[test]
fn each_way_places_the_foot_of_a_box() {
    let from_files =
        ("intrinsics = 'lens.xml'\nextrinsics = 'lens.xml'\nunit = 'cm'", WAYS[4].1, WAYS[4].2);
    for (way, [u, v], place) in WAYS.into_iter().chain([from_files]) {
        let text = format!("id,t,left,top,width,height\n1,0,{},{},20,40\n", u - 10.0, v - 40.0);
        let found = table(read_with(text, &rig(way).unwrap()).unwrap()).tracks[0].points[0];
        assert!(found.distance(place.into()) < 1e-4, "{way}: {found}");
    }
}

#[test]
fn each_camera_has_its_own_rate_clock_and_scale() {
    let hints =
        rig("name = 1\nscale = 0.5\nfps = 10\nclock_offset = 60\n[[camera]]\nscale = 2\nfps = 4")
            .unwrap();
    let tracks =
        table(read_with("cam,id,frame,x,y\n1,1,605,2,2\nb,1,2,2,2\n", &hints).unwrap()).tracks;
    let rows: Vec<_> = tracks.iter().map(|track| (track.start(), track.points[0].x)).collect();
    assert_eq!(rows, [(0.5, 1.0), (0.5, 4.0)]);
    let error =
        read_with("cam,id,t,x,y\nb,1,0,0,0\n", &rig("name = 'a'\nscale = 1").unwrap()).unwrap_err();
    assert!(error.cause().ends_with("the rig has no camera `b`"));
}

#[test]
fn a_misplaced_point_shows_in_the_residual() {
    let grid = |slip: f64| {
        let points = (0..9).map(|i| [i % 3, i / 3].map(f64::from)).map(|[x, y]| {
            [100.0 * x, 100.0 * y, 5.0 * x + if [x, y] == [1.0; 2] { slip } else { 0.0 }, 5.0 * y]
        });
        rig(&format!("points = {:?}", points.collect::<Vec<_>>()))
            .unwrap()
            .rig
            .unwrap()
            .residuals()
            .remove(0)
    };
    let (exact, slipped) = (grid(0.0), grid(0.5));
    assert!(
        exact.worst < 1e-9 && slipped.worst_point == 5 && (0.35..0.5).contains(&slipped.worst),
        "{slipped:?}"
    );
}

#[test]
fn the_sky_is_counted_and_left_out() {
    let loaded =
        read_with("id,t,x,y\n1,0,450,300\n1,1,450,-20\n", &rig(WAYS[3].0).unwrap()).unwrap();
    assert_eq!(loaded.ledger.removed(flaneur_tracks::Removal::AboveHorizon), 1);
}

#[test]
fn faults_are_named_with_their_line() {
    for (cameras, line, cause) in [
        ("scale = 1\nhomography = [[1,0,0],[0,1,0],[0,0,1]]", 2, "exactly one way"),
        ("scale = 0", 2, "`scale` is 0"),
        ("scal = 1", 3, "unknown field `scal`"),
        ("homography = [[1,2,3],[2,4,6],[0,0,1]]", 2, "cannot be inverted"),
        ("points = [[0,0,0,0],[1,0,1,0],[0,1,0,1]]", 2, "fewer than four"),
        ("rvec = [0,0,0]\ntvec = [0,0,1]", 2, "no matrix"),
        ("name = 'a'\n[[camera]]\nname = 'a'", 4, "camera `a` already"),
    ] {
        let error = rig(cameras).unwrap_err();
        assert!(error.line() == Some(line) && error.cause().contains(cause), "{error}");
    }
}
