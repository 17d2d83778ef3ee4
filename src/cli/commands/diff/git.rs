//! Reading a schema's documents as they were at a revision of a git repository.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use crate::cli::files::wrong_usage;
use crate::diagnostic::quoted;
use crate::schema::locate::absolute;
use crate::{Address, Content, Error, FileResolver, Resolver};

/// A commit, and the folder that its repository is checked out in.
#[derive(Clone)]
pub(super) struct Revision {
    top: PathBuf,
    commit: String,
}

/// Reads the files of a repository from a revision, and all others from the disk.
pub(super) struct RevisionResolver {
    revision: Revision,
    /// Catalogs that the revision lacks are read from the disk too.
    catalogs: Vec<PathBuf>,
}

fn git(folder: &Path, args: &[&str], input: &str) -> io::Result<Output> {
    let mut command = Command::new("git");
    // A hook sets these for its own repository and folder, which need not be ours.
    for name in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"] {
        command.env_remove(name);
    }
    command.arg("--literal-pathspecs").arg("-C").arg(folder).args(args);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    // If git has given up already, its exit status says why.
    _ = child.stdin.take().map(|mut stdin| stdin.write_all(input.as_bytes()));
    child.wait_with_output()
}

/// The first line that a command prints, if it succeeds.
fn first_line(output: &Output) -> Option<String> {
    let text = String::from_utf8_lossy(&output.stdout);
    text.lines().next().filter(|_| output.status.success()).map(String::from)
}

/// The path without symbolic links in the part of it that still exists.
fn physical(path: &Path) -> PathBuf {
    let resolved =
        |folder: &Path| Some(folder.canonicalize().ok()?.join(path.strip_prefix(folder).ok()?));
    path.ancestors().skip(1).find_map(resolved).unwrap_or_else(|| path.to_owned())
}

impl Revision {
    /// In the repository that `schema` is in.
    pub fn find(name: &str, schema: &Path) -> Result<Revision, Error> {
        let path = absolute(schema);
        let folder = path.ancestors().skip(1).find(|it| it.is_dir()).unwrap_or(&path);
        let run = |args: &[&str]| {
            git(folder, args, "").map_err(|cause| {
                wrong_usage(format!("`--against` needs git, which can't be run: {cause}"))
            })
        };
        let found = run(&["rev-parse", "--show-toplevel"])?;
        let top = first_line(&found).ok_or_else(|| {
            let why = String::from_utf8_lossy(&found.stderr);
            wrong_usage(format!(
                "git finds no repository around {}",
                quoted(&schema.to_string_lossy())
            ))
            .with_help(format!("it says {}", quoted(why.lines().next().unwrap_or_default())))
        })?;
        let wanted = format!("{name}^{{commit}}");
        let commit =
            first_line(&run(&["rev-parse", "--verify", "--quiet", "--end-of-options", &wanted])?);
        let commit = commit.ok_or_else(|| {
            wrong_usage(format!("git knows no revision {}", quoted(name)))
                .with_help("a shallow clone, as CI often makes, may lack it: fetch it first")
        })?;
        Ok(Revision { top: top.into(), commit })
    }

    pub fn resolver(self, catalogs: &[PathBuf]) -> RevisionResolver {
        RevisionResolver {
            revision: self,
            catalogs: catalogs.iter().map(|it| absolute(it)).collect(),
        }
    }

    /// A path as git names it, unless it is outside the repository.
    fn inner_path(&self, path: &Path) -> Option<String> {
        let (path, top) = (absolute(path), self.top.canonicalize().ok()?);
        let inner = path.strip_prefix(&self.top).map(Path::to_owned);
        let inner =
            inner.or_else(|_| physical(&path).strip_prefix(top).map(Path::to_owned)).ok()?;
        let parts: Vec<_> = inner.iter().map(|it| it.to_string_lossy()).collect();
        Some(parts.join("/"))
    }

    /// `None` if the revision has no such file.
    pub fn read(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        let Some(inner) = self.inner_path(path).filter(|it| !it.contains('\n')) else {
            return Ok(None);
        };
        let output = git(
            &self.top,
            &["cat-file", "--batch", "--follow-symlinks"],
            &format!("{}:{inner}\n", self.commit),
        )?;
        if !output.status.success() {
            return Err(io::Error::other(format!(
                "git says {}",
                quoted(String::from_utf8_lossy(&output.stderr).trim())
            )));
        }
        let mut parts = output.stdout.splitn(2, |&byte| byte == b'\n');
        let (header, body) = (
            String::from_utf8_lossy(parts.next().unwrap_or_default()),
            parts.next().unwrap_or_default(),
        );
        let body = body.strip_suffix(b"\n").unwrap_or(body);
        match header.split(' ').collect::<Vec<_>>()[..] {
            [_, "blob", size] if size.parse() == Ok(body.len()) => Ok(Some(body.to_vec())),
            // A link that leads out of the repository.
            ["symlink", _] => {
                std::fs::read(self.top.join(&*String::from_utf8_lossy(body))).map(Some)
            }
            _ => self.submodule_around(&inner)?.map_or(Ok(None), |submodule| submodule.read(path)),
        }
    }

    /// The submodule that a path is in, at the commit that this revision has of it.
    fn submodule_around(&self, inner: &str) -> io::Result<Option<Revision>> {
        for (end, _) in inner.match_indices('/') {
            let listed =
                first_line(&git(&self.top, &["ls-tree", &self.commit, "--", &inner[..end]], "")?);
            let listed = listed.unwrap_or_default();
            let [_, "commit", commit, ..] = listed.split([' ', '\t']).collect::<Vec<_>>()[..]
            else {
                continue;
            };
            let top = self.top.join(&inner[..end]);
            if !top.join(".git").exists()
                || !git(&top, &["cat-file", "-e", commit], "")?.status.success()
            {
                return Err(io::Error::other(format!(
                    "its submodule lacks the commit {commit}: fetch it first"
                )));
            }
            return Ok(Some(Revision { top, commit: commit.to_owned() }));
        }
        Ok(None)
    }

    fn ignores(&self, inner: &str) -> bool {
        let ignored = Command::new("git")
            .arg("-C")
            .arg(&self.top)
            .args(["check-ignore", "--quiet", "--", inner])
            .output();
        ignored.is_ok_and(|it| it.status.success())
    }
}

impl Resolver for RevisionResolver {
    fn resolve(&self, address: &Address) -> io::Result<Content> {
        let path = address.as_path();
        let Some((path, inner)) = path.and_then(|it| Some((it, self.revision.inner_path(it)?)))
        else {
            return FileResolver.resolve(address);
        };
        match self.revision.read(path)? {
            Some(bytes) => Ok(bytes.into()),
            // No revision has what git ignores, such as downloaded copies of others' schemas.
            None if self.catalogs.contains(&absolute(path)) || self.revision.ignores(&inner) => {
                FileResolver.resolve(address)
            }
            None => Err(io::Error::new(ErrorKind::NotFound, "the revision has no such file")),
        }
    }
}
