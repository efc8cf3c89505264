//! What `hd667xx-font` gained.

use hd667xx_font::Font;

same!(Font, [u8; 8192]);
