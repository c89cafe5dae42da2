import pytest

from capp.processes.rules import Rules, load_rules
from capp.processes.sequences import alternatives
from capp.shop.profile import load_shop


@pytest.fixture(scope="session")
def shop():
    return load_shop()


@pytest.fixture(scope="session")
def rules(shop):
    return load_rules(shop)


@pytest.fixture(scope="session")
def ways(shop, rules):
    def find(target, material="aluminium", rules=rules, shop=shop):
        return alternatives(target, shop, shop.material(material), rules)

    return find


@pytest.fixture
def shop_rules(tmp_path):
    def load(text):
        path = tmp_path / "ours.yaml"
        path.write_text(text, encoding="utf-8")
        return Rules([path])

    return load
