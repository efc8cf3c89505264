//! Raw EPROM images.

use hd667xx_font::convert::from_eprom;

#[test]
fn any_content_of_the_right_size_is_accepted() {
    let mut bytes = [0xFF; 8192];
    bytes[..9].copy_from_slice(b"STARTFONT");
    assert_eq!(*from_eprom(&bytes).unwrap(), bytes);
}

#[test]
fn other_files_are_recognised() {
    for (bytes, part) in [
        (&b""[..], "has 0;"),
        (&[0; 8193], "has 8193;"),
        (b"\x89PNG\r\n", "a PNG"),
        (b"STARTFONT 2.1\n", "a BDF"),
        (b"// mine\nbank 0\n", "like text art"),
        (b":00000001FF\r\n", "Intel HEX"),
    ] {
        let message = from_eprom(bytes).unwrap_err().to_string();
        assert!(
            [part, "8192", "hd667xx font"].iter().all(|part| message.contains(part)),
            "{message}"
        );
    }
}
