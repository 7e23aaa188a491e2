//! Reading a file with a limit, and writing one only on success.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use regionflow::limits::{RESULT_BYTES, SOURCE_BYTES};
use regionflow::syntax::{Diagnostic, Source};
use walkdir::{DirEntry, WalkDir};

/// Whether `path` names a file, rather than a standard stream.
pub fn named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| path.as_os_str() != "-")
}

/// What messages call it.
pub fn name(path: Option<&Path>) -> String {
    named(path).map_or("<stdin>".into(), |path| path.display().to_string())
}

pub fn read(path: Option<&Path>) -> Result<Source, Diagnostic> {
    let name = name(path);
    let mut bytes = Vec::new();
    // One byte past the limit is enough to know that it is passed.
    let mut fill = |from: &mut dyn Read| from.take(SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes);
    match named(path) {
        Some(path) => File::open(path).and_then(|mut file| fill(&mut file)),
        None => fill(&mut io::stdin()),
    }
    .map_err(|error| Diagnostic::error(format!("cannot read {name}: {error}")))?;
    Source::new(name, bytes)
}

/// Where results go: buffered, and cut off at the limit.
pub struct Destination {
    writer: BufWriter<Box<dyn Write>>,
    written: u64,
    /// A file with no name, so that an interrupt leaves nothing behind, and what it is to replace.
    replacement: Option<(File, PathBuf)>,
}

impl Destination {
    pub fn open(path: Option<&Path>) -> Result<Self, Diagnostic> {
        let Some(path) = named(path) else { return Ok(Self::new(Box::new(io::stdout()), None)) };
        Self::create(path).map_err(|error| {
            Diagnostic::error(format!("cannot write {}: {}", path.display(), error.kind()))
        })
    }

    fn new(writer: Box<dyn Write>, replacement: Option<(File, PathBuf)>) -> Self {
        Self { writer: BufWriter::with_capacity(1 << 16, writer), written: 0, replacement }
    }

    fn create(path: &Path) -> io::Result<Self> {
        let Some(target) = replaceable(path)? else {
            return Ok(Self::new(Box::new(File::options().append(true).open(path)?), None));
        };
        let draft = tempfile::tempfile_in(target.parent().unwrap_or(&target))?;
        Ok(Self::new(Box::new(draft.try_clone()?), Some((draft, target))))
    }

    /// Without this, a file that was to be replaced stays as it was.
    pub fn commit(mut self) -> io::Result<()> {
        self.writer.flush()?;
        let Some((mut draft, target)) = self.replacement else { return Ok(()) };
        // Made as any new file is, and not private as a temporary one would be.
        let mut file = tempfile::Builder::new()
            .prefix(".regionflow")
            .make_in(target.parent().unwrap_or(&target), |path| File::create_new(path))?;
        if let Ok(existing) = fs::metadata(&target) {
            file.as_file().set_permissions(existing.permissions())?;
        }
        draft.rewind()?;
        io::copy(&mut draft, file.as_file_mut())?;
        file.persist(target).map(drop).map_err(|failure| failure.error)
    }
}

/// The file at the end of any links from `path`, which need not exist yet. A device, a pipe or a
/// stream that is already open gives none: it cannot be replaced, only written.
fn replaceable(path: &Path) -> io::Result<Option<PathBuf>> {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let folder = fs::canonicalize(path.parent().unwrap_or(&path))?;
        if folder.starts_with("/proc") || folder == Path::new("/dev/fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) if fs::metadata(&path).is_ok_and(|it| !it.is_file()) => return Ok(None),
            Err(_) => return Ok(Some(path)),
        }
    }
    // Opening it says what is wrong.
    Ok(None)
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.written += bytes.len() as u64;
        if self.written > RESULT_BYTES {
            return Err(too_large());
        }
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

#[cold]
fn too_large() -> io::Error {
    io::Error::other(format!("it is larger than the limit of {} GiB", RESULT_BYTES >> 30))
}

/// The files of answers that `paths` name, each with its text. A folder gives all that is under it,
/// in order, but for hidden files and those in `except`.
pub fn answers<'a>(
    paths: &'a [PathBuf],
    except: &'a [PathBuf],
) -> impl Iterator<Item = (String, Result<Source, Diagnostic>)> + 'a {
    let is_shown = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let entries = paths.iter().flat_map(move |path| {
        let inside = path
            .is_dir()
            .then(|| WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_shown));
        let alone = inside.is_none().then(|| Ok(path.clone()));
        // A pipe or a device in a folder would be waited for without end.
        let found = inside.into_iter().flatten().filter_map(move |entry| match entry {
            Ok(entry) if entry.path().is_dir() => None,
            Ok(entry) if fs::canonicalize(entry.path()).is_ok_and(|it| except.contains(&it)) => {
                None
            }
            Ok(entry) if entry.file_type().is_file() => Some(Ok(entry.into_path())),
            Ok(entry) => Some(Err((entry.into_path(), "it is not a plain file".to_string()))),
            Err(error) => {
                Some(Err((error.path().unwrap_or(path).to_path_buf(), error.to_string())))
            }
        });
        alone.into_iter().chain(found)
    });
    entries.map(|entry| match entry {
        Ok(path) => (name(Some(&path)), read(Some(&path))),
        Err((path, why)) => {
            (name(Some(&path)), Err(Diagnostic::error(format!("cannot read this file: {why}"))))
        }
    })
}
