from tdvrp.solver.provenance import code_of


def test_an_operators_code_includes_what_it_imports_through_others(tmp_path):
    (tmp_path / "tools").mkdir()
    (tmp_path / "my.py").write_text("import math, numpy, absent\ndef step():\n    import helper")
    (tmp_path / "helper.py").write_text("from tools.sizes import SIZE")
    (tmp_path / "tools/sizes.py").write_text("SIZE = 1")
    before = code_of(tmp_path / "my.py")
    (tmp_path / "unrelated.py").write_text("SIZE = 3")
    assert code_of(tmp_path / "my.py") == before
    (tmp_path / "tools/sizes.py").write_text("SIZE = 2")
    assert code_of(tmp_path / "my.py") != before
