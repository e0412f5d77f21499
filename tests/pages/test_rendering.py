import gc
import weakref

from django.template.loader import render_to_string


def test_a_page_s_data_is_let_go_without_the_collector(rf):
    class Held:
        pass

    held = Held()
    seen = weakref.ref(held)
    gc.disable()
    try:
        assert "Registro MTL-T" in render_to_string("shell.html", {"held": held}, rf.get("/"))
        del held
        assert seen() is None
    finally:
        gc.enable()
