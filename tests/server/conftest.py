"""A pytest-lsp client for a real `morphls serve`.

Starting a server takes a second or two, so the tests share one. `editor` gives each test a folder of its own.
"""

import sys

import pytest
import pytest_asyncio
from lsprotocol import types
from pytest_lsp import ClientServerConfig

from tests.server.editor import Editor, Listener, capabilities


def pytest_collection_modifyitems(items):
    for item in items:
        if pytest_asyncio.is_async_test(item) and __file__.startswith(str(item.path.parent)):
            item.add_marker(pytest.mark.asyncio(loop_scope="session"), append=False)


async def _start(wishes, folder=None, command=("-m", "morphls", "serve"), options=None):
    client = await ClientServerConfig([sys.executable, *command]).start()
    client.listener = Listener(client)
    params = types.InitializeParams(
        capabilities=wishes, root_uri=folder and folder.as_uri(), initialization_options=options
    )
    client.offers = (await client.initialize_session(params)).capabilities
    return client


async def _stop(client):
    await client.shutdown_session()
    await client.stop()


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def shared_client():
    client = await _start(capabilities())
    yield client
    await _stop(client)


@pytest_asyncio.fixture(loop_scope="session")
async def editor(shared_client, tmp_path):
    editor = Editor(shared_client, tmp_path / "my gramm\u00e4r")
    folders = [types.WorkspaceFolder(editor.folder.as_uri(), "grammar")]

    def change(added, removed):
        event = types.WorkspaceFoldersChangeEvent(added, removed)
        shared_client.workspace_did_change_workspace_folders(types.DidChangeWorkspaceFoldersParams(event))

    change(folders, [])
    yield editor
    change([], folders)
    await editor.finish()


@pytest_asyncio.fixture(loop_scope="session")
async def start_editor(tmp_path):
    """Starts a server of the test's own, for other capabilities than VS Code's."""
    clients = []

    async def start(wishes, *, has_folder=True, **more):
        folder = tmp_path / "grammar"
        clients.append(await _start(wishes, folder if has_folder else None, **more))
        return Editor(clients[-1], folder)

    yield start
    for client in clients:
        await _stop(client)
