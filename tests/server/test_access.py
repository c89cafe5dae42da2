"""Every route, without a token and with too low a role; and the other guards. Nothing here listens on a port."""

import re
from contextlib import closing
from dataclasses import replace

import pytest
from argon2 import PasswordHasher, profiles
from fastapi.testclient import TestClient

from capp.errors import InputError
from capp.server.app import build_app
from capp.server.data_folder import Identity, held
from capp.server.endings import Endings
from capp.server.services import Services, running_services
from capp.server.settings import Settings
from capp.store import accounts
from capp.store.accounts import ROLES
from capp.store.database import Database

PASSWORD = "ten or more letters"
# Any other route needs a viewer to read, and a designer to change.
LEAST_ROLES = {
    "anyone": r"POST /api/session",
    "admin": r"\w+ /api/(accounts|backup).*",
    "planner": r"POST /api/(shops|rules).*|GET /api/export.zip",
    "viewer": r"GET .*|\w+ /api/(session|password|tokens).*",
    "designer": r".*",
}


@pytest.fixture(scope="module")
def services(tmp_path_factory):
    """Without workers, as no request here gets as far."""
    folder = tmp_path_factory.mktemp("access")
    with closing(Database(folder)) as database, pytest.MonkeyPatch.context() as patch:
        patch.setattr(accounts, "_hasher", PasswordHasher.from_parameters(profiles.CHEAPEST))
        yield Services(
            Settings(folder, max_upload_bytes=5000), Identity(), database, Endings(database), None, None, None
        )


@pytest.fixture(scope="module")
def tokens(services):
    with services.database.writing() as session:
        made = {role: accounts.add_account(session, role, role, PASSWORD) for role in ROLES}
        return {role: bearing(accounts.issue_token(session, each, "test")[1]) for role, each in made.items()}


@pytest.fixture(scope="module")
def app(services):
    with TestClient(build_app(services), "http://127.0.0.1:8642") as client:
        yield client


def bearing(token):
    return {"Authorization": f"Bearer {token}"}


def test_every_route_refuses_no_token_a_wrong_token_and_too_low_a_role(app, tokens):
    paths = app.get("/openapi.json", headers=tokens["viewer"]).json()["paths"]
    routes = [(method.upper(), path, each["x-role"]) for path in paths for method, each in paths[path].items()]
    assert len(routes) > 45
    for method, path, stated in routes:
        least = next(role for role, pattern in LEAST_ROLES.items() if re.fullmatch(pattern, f"{method} {path}"))
        assert stated == least, path
        if least == "anyone":
            continue

        def status(headers, method=method, path=path):
            return app.request(method, re.sub(r"\{\w+\}", "99", path), headers=headers, content=b"{").status_code

        assert status({}) == status(bearing("wrong")) == 401, path
        assert {status(tokens[role]) for role in ROLES[: ROLES.index(least)]} <= {403}, path
        assert status(tokens[least]) in (200, 204, 404, 422), path


def test_the_page_itself_is_open_and_holds_only_its_own_files(app):
    page = app.get("/")
    assert page.status_code == 200 and "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert [app.get(path).status_code for path in ("/app/main.js", "/app/..%2Freport.html", "/docs")] == [200, 404, 404]


def test_other_hosts_and_origins_are_refused_even_with_the_token(app, services):
    def status(**headers):
        return app.get("/api/parts", headers=bearing(services.identity.token) | headers).status_code

    assert status() == status(Host="localhost:8642") == status(Origin="http://127.0.0.1:8642") == 200
    assert {status(Host=host) for host in ("other.example", "127.0.0.1.other.example", "192.0.2.1", "")} == {403}
    assert {status(Origin=origin) for origin in ("http://other.example", "http://127.0.0.1:1", "null", "")} == {403}


def test_a_session_is_a_guarded_cookie_and_guessing_is_barred(app, tokens):
    cookie = app.post("/api/session", json={"name": "Viewer", "password": PASSWORD}).headers["Set-Cookie"]
    assert "HttpOnly" in cookie and "SameSite=strict" in cookie
    assert app.get("/api/session").json()["role"] == "viewer"
    assert app.delete("/api/session").status_code == 403
    assert app.delete("/api/session", headers={"X-Capp-App": "1"}).status_code == 204
    assert app.get("/api/session", headers={"Cookie": cookie.partition(";")[0]}).status_code == 401
    guesses = [app.post("/api/session", json={"name": "planner", "password": each}) for each in [*"abcde", PASSWORD]]
    assert [each.status_code for each in guesses] == [401] * 5 + [429]


def test_uploads_are_limited_also_where_they_state_no_length(app, tokens):
    stated = app.post("/api/parts", files={"file": ("a.step", b"x" * 6000)}, headers=tokens["designer"])
    body = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n' + b"x" * 6000
    headers = tokens["designer"] | {"Content-Type": "multipart/form-data; boundary=b"}
    unstated = app.post("/api/parts", content=iter([body]), headers=headers)
    assert stated.status_code == unstated.status_code == 413
    assert "limit of 0.005 MB" in stated.json()["error"]


def test_a_server_that_others_reach_requires_accounts_and_has_no_token_of_its_own(services, tokens, tmp_path):
    for shared in ({"host": "192.0.2.1"}, {"public_url": "https://capp.example"}):
        with pytest.raises(InputError, match="capp users add"), running_services(Settings(tmp_path, **shared)):
            pass
    behind_proxy = replace(services, settings=replace(services.settings, public_url="https://capp.example"))
    with TestClient(build_app(behind_proxy), "http://capp.example", headers={"Origin": "https://capp.example"}) as app:
        assert app.get("/api/parts", headers=bearing(services.identity.token)).status_code == 401
        assert "Secure" in app.post("/api/session", json={"name": "admin", "password": PASSWORD}).headers["Set-Cookie"]
    with held(tmp_path), pytest.raises(InputError, match="another server"), held(tmp_path):
        pass
