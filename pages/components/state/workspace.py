"""The state of one browser tab, and every change to it by name. It knows nothing of Streamlit."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from pages.components.state.draft import Draft, SavedAs
from stwt_core.analysis.remedies.advice import Outcome
from stwt_core.analysis.replanning import Published
from stwt_core.model.errors import InputError
from stwt_core.model.instance import Instance
from stwt_core.projects.database import OPENED, PUBLISHED, ConflictError, Database, StorageError, new_key
from stwt_core.projects.project import Project
from stwt_core.projects.versions import first_readable, project_as_opened, read_version, undo_path, what_changed

FILE = "file"  # among the drafts: the user's project
_EXAMPLE, _UNSAVED = 0, -1  # in place of a version


class Bookmark(NamedTuple):
    """What a tab shows: a draft's `serial` and `revision`, and the saved `version` that it equals."""

    serial: int
    revision: int
    version: int


@dataclass
class Workspace:
    """The plans that a tab has open: its project, and examples. `notices` are waiting to be shown.

    A change is made to the draft, and `save` then writes it. A change that cannot be made raises `InputError`.
    """

    drafts: dict[Hashable, Draft] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    database: Database = field(default_factory=Database)
    browser: str = field(default_factory=new_key)
    has_projects: bool = False
    _variants: dict[Hashable, Hashable] = field(default_factory=dict)
    _last_serial: int = 0
    _shows_example: bool = False

    @property
    def draft(self) -> Draft:
        """The project's draft."""
        return self.drafts[FILE]

    @property
    def _saved(self) -> SavedAs:
        if FILE not in self.drafts or self.draft.saved_as is None:
            raise InputError("This plan has not been saved yet.")
        return self.draft.saved_as

    def view_example(self, key: Hashable, build: Callable[[], Instance], variant: Hashable = None) -> Draft:
        """The draft of an example. Other examples are kept only if they hold the user's work.

        Another `variant` has other data for the same jobs and machines, and keeps the multipliers.
        """
        for other, draft in list(self.drafts.items()):
            if other not in (key, FILE) and not draft.is_changed:
                del self.drafts[other]
        if key not in self.drafts:
            self.drafts[key] = self._new_draft(Project(build()))
        elif self._variants[key] != variant:
            self.drafts[key].open_other_data(build())
        self._variants[key], self._shows_example = variant, True
        return self.drafts[key]

    def last_project(self) -> str | None:
        """The key of the project that this browser opened last, if one can be found."""
        try:
            return self.database.last_visited(self.browser)
        except StorageError:  # an example needs no database, and the Projects page names the fault
            return None

    def return_to_project(self) -> bool:
        """Whether an example was shown meanwhile, so that the sidebar no longer holds the project's settings."""
        was_away, self._shows_example = self._shows_example, False
        return was_away

    def make_project_of(self, example: Draft) -> None:
        """An edited example becomes the project."""
        self.drafts = {key: draft for key, draft in self.drafts.items() if draft is not example}
        self.drafts[FILE], self._shows_example = example, False

    def import_file(self, project: Project, *, renews: bool = False) -> None:
        """Begin a new project, or the open one's next version if the file `renews` it."""
        saved_as = self.draft.saved_as if renews else None
        self._show(project)
        self.draft.saved_as, self.draft.is_unsaved_import = saved_as, renews

    def open(self, key: str) -> None:
        """Open a saved project at its latest version that is not damaged."""
        head = self._head(key)
        versions = {version.number: version for version in self.database.versions(key)}
        found = first_readable(self.database, key, versions)
        if found is None:
            raise InputError(
                "Every version of this project is damaged. `stwt projects --restore` brings a backup back."
            )
        if found.number != head:
            self.notices.append(
                f"The project's last version, {head}, is damaged. This is version {found.number}, "
                f"saved {versions[found.number].when}. Changes made after that are missing."
            )
        self._show_saved(found.project, key, head)
        self._note_visit(key)

    def rename(self, name: str, words: Sequence[str] | None = None) -> None:
        """Give the project a name, and its own words for jobs and machines. An empty name changes nothing."""
        plan = self.draft.instance
        self.draft.edit(plan.replace(name=name.strip() or plan.name, words=words or plan.words))

    def publish(self, published: Published) -> None:
        """Make a sequence and its promises the ones that the crews go by."""
        self.draft.publish(published)

    def apply_remedies(self, shown: Draft, outcome: Outcome) -> None:
        """An example is first saved as the project, so that there is a version to go back to."""
        if shown is not self.drafts.get(FILE):
            self.make_project_of(shown)
            with suppress(StorageError):  # the page's own save will say so
                self.save()
        shown.apply_remedies(outcome)
        what = ", ".join(outcome.names) or "a new sequence"
        lists = " The crews' lists change when you publish today's dates under This week." if shown.published else ""
        self.notices.append(f"Applied: {what}. Undo in the sidebar takes it back.{lists}")

    def copy(self) -> None:
        """Go on in a copy. The original stays as it was last saved."""
        self.rename(f"Copy of {self.draft.instance.name}")
        self.save_as_new()

    def save_as_new(self) -> None:
        """Let the next save begin a project of its own."""
        self.draft.saved_as, self.draft.original = None, self.draft.instance

    def save(self) -> None:
        """Write the draft if it has changed. Raises `ConflictError` if another tab has saved since this one."""
        draft, project = self.draft, self.draft.project
        saved = draft.saved_as
        if saved is None:
            first = draft.before_edits
            key = self.database.create(first.instance.name, first.to_bytes(), OPENED)
            draft.saved_as = SavedAs(key, 1, first)
            self._note_visit(key)
            if first != project:
                self._write(1, what_changed(first, project))
        elif project != saved.project:
            what = what_changed(saved.project, project)
            self._write(saved.version, f"{OPENED} a file. {what}" if draft.is_unsaved_import else what)
        elif self.database.head(saved.key) != saved.version:
            raise ConflictError("This project was changed or deleted in another tab.")

    def keep_mine(self, other_version: int) -> None:
        """Save this tab's draft after another tab's version, which stays among the earlier ones."""
        what = what_changed(self._saved.project, self.draft.project)
        if what != PUBLISHED:  # as a change of settings it could be merged with the other tab's
            what = "Kept one tab's version over another's"
        self._write(other_version, what)

    def undo(self) -> None:
        """Go back one saved change, passing over damaged versions."""
        saved = self._saved
        if self.database.head(saved.key) != saved.version:
            raise InputError("Nothing was undone: the project was changed in another tab.")
        path = undo_path(self.database, saved.key, saved.version)
        found = first_readable(self.database, saved.key, path)
        if found is None:
            raise InputError("The earlier versions are damaged." if path else "There is nothing to undo.")
        self._restore(found.project, found.number, saved.version)
        if found.number != path[0]:
            self.notices.append(f"Version {path[0]} is damaged, so this went back to version {found.number}.")

    def go_back(self, version: int) -> None:
        """Save an earlier version as the latest."""
        key = self._saved.key
        self._restore(read_version(self.database, key, version), version, self._head(key))

    def delete(self) -> None:
        """Delete the project with all its versions, and close it."""
        self.database.delete(self._saved.key)
        del self.drafts[FILE]

    def bookmark(self, shown: Draft) -> Bookmark:
        """For the browser to hold, in case the server forgets this tab."""
        return Bookmark(shown.serial, shown.revision, self._version_of(shown))

    def resume(self, bookmark: Bookmark, shown: Draft) -> bool:
        """Go on where a forgotten tab was. `shown` is the draft that its link has opened.

        Returns whether that is what the tab showed. Then its widgets keep their keys, and so what was typed into them.
        Otherwise they get keys that the tab has never had, since a grid's entries go by row.
        """
        if shown.saved_as is None:
            reopened = "this page was opened again from its link"
        else:
            reopened = "the project was opened again as it was last saved"
        self.notices.append(f"The connection to STWT was lost, so {reopened}. Check that your last change is here.")
        self._last_serial = max(self._last_serial, bookmark.serial) + 1
        if self._version_of(shown) != bookmark.version:
            shown.serial = self._last_serial
            return False
        shown.serial, shown.revision = bookmark.serial, bookmark.revision
        return True

    def _version_of(self, draft: Draft) -> int:
        if draft is not self.drafts.get(FILE):
            return _EXAMPLE
        if draft.saved_as and draft.is_saved:
            return draft.saved_as.version
        return _UNSAVED

    def _head(self, key: str) -> int:
        head = self.database.head(key)
        if head is None:
            raise InputError("This link leads to no project. It may have been deleted, or be incomplete.")
        return head

    def _write(self, based_on: int, what: str) -> None:
        saved, project = self._saved, self.draft.project
        saved.version = self.database.save(saved.key, based_on, project.instance.name, project.to_bytes(), what)
        saved.project, self.draft.is_unsaved_import = project, False

    def _restore(self, project: Project, version: int, head: int) -> None:
        key, name, what = self._saved.key, project.instance.name, "Went back to an earlier version"
        number = self.database.save(key, head, name, project.to_bytes(), what, restores=version)
        self._show_saved(project, key, number)

    def _new_draft(self, project: Project) -> Draft:
        self._last_serial += 1
        return Draft(project, serial=self._last_serial)

    def _show(self, project: Project) -> None:
        self.drafts[FILE], self._shows_example = self._new_draft(project), False

    def _show_saved(self, project: Project, key: str, version: int) -> None:
        self._show(project)
        self.draft.saved_as = SavedAs(key, version, self.draft.project, is_just_opened=True)
        self.draft.original = (project_as_opened(self.database, key, version) or project).instance

    def _note_visit(self, key: str) -> None:
        self.has_projects = True
        try:
            self.database.note_visit(self.browser, key)
        except StorageError:  # a full disk must not keep a project from opening
            self.notices.append("This project could not be added to your list. Keep its link.")
