//! Finds the scripts and captures in the files and folders that a user names.

use crate::script::Script;
use hd667xx_io::guard::real_path;
use hd667xx_io::input::{InputError, is_a, keep_stream, portable, printable, shown};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const CAPTURE_ENDINGS: [&str; 5] = ["vcd", "fst", "csv", "sr", "dsl"];

/// What a file's test is called, on any system.
pub fn test_name(path: &Path) -> String {
    printable(&portable(path))
}

/// A file's name as it was before gzip.
fn unpacked(file: &Path) -> PathBuf {
    if is_a(file, "gz") { file.with_extension("") } else { file.into() }
}

/// A script or a capture.
pub struct Source {
    pub file: PathBuf,
    /// Its test's name.
    pub name: String,
    /// The other files that differ from it only in their extension.
    pub namesakes: Vec<PathBuf>,
    /// It was only found, in a folder that has scripts.
    pub is_among_scripts: bool,
}

fn is_capture_name(file: &Path) -> bool {
    CAPTURE_ENDINGS.iter().any(|ending| is_a(&unpacked(file), ending))
}

impl Source {
    /// Whether it has the name and the companions of a failure's waveform, and no picture.
    pub fn looks_kept(&self) -> bool {
        let stem = self.file.file_stem().unwrap_or_default().to_string_lossy();
        let has = |kind| self.namesakes.iter().any(|file| is_a(file, kind));
        stem.rsplit_once('-').is_some_and(|(_, seed)| seed.parse::<u64>().is_ok())
            && ["html", "gtkw", "txt", "pbm"].map(has) == [true, true, false, false]
    }

    /// Refuses to renew a capture's picture, if that is a script's or another capture's too.
    pub fn refuse_shared_picture(&self) -> Result<(), InputError> {
        let shares = |file: &&PathBuf| is_a(file, "lcd") || is_capture_name(file);
        self.namesakes.iter().find(shares).map_or(Ok(()), |other| {
            let message = format!(
                "its picture would be that of {} too; rename one, or update without this",
                shown(other)
            );
            Err(InputError::new(message).in_file(&self.file))
        })
    }

    /// The name for a picture that it does not have yet.
    pub fn new_picture(&self) -> Result<PathBuf, InputError> {
        let is_free =
            |end: &&str| !self.namesakes.iter().chain([&self.file]).any(|file| is_a(file, end));
        let problem = match ["txt", "pbm"].into_iter().find(is_free) {
            _ if !self.file.is_file() => {
                "a pipe has no name to give its picture; save it as a file"
            }
            Some(ending) => return Ok(unpacked(&self.file).with_extension(ending)),
            None => {
                "its .txt and its .pbm are both other files, so its picture has no name; rename one"
            }
        };
        Err(InputError::new(problem).in_file(&self.file))
    }
}

/// Files by their paths without an extension.
#[derive(Default)]
struct Namesakes(BTreeMap<PathBuf, BTreeSet<PathBuf>>);

impl Namesakes {
    fn add(&mut self, file: &Path) {
        self.0.entry(unpacked(file).with_extension("")).or_default().insert(file.into());
    }

    fn source(&self, file: &Path, name: &Path, is_among_scripts: bool) -> Source {
        let all = self.0.get(&unpacked(file).with_extension("")).into_iter().flatten();
        let namesakes = all.filter(|&other| other != file).cloned().collect();
        Source { file: file.into(), name: test_name(name), namesakes, is_among_scripts }
    }
}

#[derive(Default)]
pub struct Listing {
    pub scripts: Vec<Source>,
    /// What may be a capture: a file that is named so, or any that the user named and is no script.
    pub captures: Vec<Source>,
    /// All that were named, or are below a folder that was.
    pub files: Vec<PathBuf>,
    /// The scripts that are beside a named file, and may load its picture as an image.
    pub neighbours: Vec<PathBuf>,
    /// Links to other folders, which were not followed.
    pub links: Vec<PathBuf>,
    namesakes: Namesakes,
    folders_of_files: BTreeSet<PathBuf>,
}

/// What is in a folder and is not hidden, sorted.
fn entries(folder: &Path) -> Result<Vec<PathBuf>, InputError> {
    let entries = Path::new(".").join(folder).read_dir();
    let entries = entries.and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries = entries.map_err(|error| InputError::unreadable(folder, &error))?;
    let names = BTreeSet::from_iter(entries.iter().map(std::fs::DirEntry::file_name));
    let visible = names.into_iter().filter(|name| !name.to_string_lossy().starts_with('.'));
    Ok(visible.map(|name| folder.join(name)).collect())
}

impl Listing {
    /// A file that is reached twice counts once.
    pub fn of(paths: &[PathBuf]) -> Result<Listing, InputError> {
        let mut listing = Listing::default();
        for path in paths {
            // One path's tests are named from there, and those of several in full.
            let root = |root| if paths.len() == 1 { root } else { Path::new("") };
            match path.is_dir() {
                true => listing.add_folder(path, root(path))?,
                false => listing.add_file(path, root(path.parent().unwrap_or(path)))?,
            }
        }
        let mut seen = BTreeSet::new();
        listing.captures.sort_by_key(|source| source.is_among_scripts);
        for sources in [&mut listing.scripts, &mut listing.captures] {
            // A link has a picture of its own, so only the folders are resolved.
            let key = |file: &Path| {
                (
                    real_path(&Path::new(".").join(file).with_file_name("")),
                    file.file_name().map(PathBuf::from),
                )
            };
            sources.retain(|source| seen.insert(key(&source.file)));
        }
        Ok(listing)
    }

    fn add_folder(&mut self, folder: &Path, root: &Path) -> Result<(), InputError> {
        let first = self.files.len();
        self.walk(folder)?;
        let files = &self.files[first..];
        files.iter().for_each(|file| self.namesakes.add(file));
        let has_scripts = files.iter().any(|file| is_a(file, "lcd"));
        for file in files {
            let name = file.strip_prefix(root).unwrap_or(file);
            let source = || self.namesakes.source(file, name, has_scripts);
            if is_a(file, "lcd") {
                self.scripts.push(source());
            } else if is_capture_name(file) {
                self.captures.push(source());
            }
        }
        Ok(())
    }

    fn add_file(&mut self, file: &Path, root: &Path) -> Result<(), InputError> {
        keep_stream(file)?;
        let folder = file.parent().unwrap_or(file);
        if file.is_file() && self.folders_of_files.insert(folder.into()) {
            for other in entries(folder)?.into_iter().filter(|other| other.is_file()) {
                self.namesakes.add(&other);
                self.neighbours.extend(is_a(&other, "lcd").then_some(other));
            }
        }
        let source = self.namesakes.source(file, file.strip_prefix(root).unwrap_or(file), false);
        if Script::is_likely(file) { &mut self.scripts } else { &mut self.captures }.push(source);
        self.files.extend(file.is_file().then(|| file.into()));
        Ok(())
    }

    fn walk(&mut self, folder: &Path) -> Result<(), InputError> {
        for path in entries(folder)? {
            match path {
                // A link to a folder is not followed, so there can be no loop.
                _ if path.is_dir() && path.is_symlink() => self.links.push(path),
                _ if path.is_dir() => self.walk(&path)?,
                // Reading a pipe or a device might never end.
                _ if path.is_file() || !path.exists() => self.files.push(path),
                _ => {}
            }
        }
        Ok(())
    }
}
