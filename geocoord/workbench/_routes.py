"""What the page may ask for. The page holds the form, and sends all of it with each question."""

import asyncio
import json
import os
import re
import traceback
import warnings
from collections.abc import Awaitable, Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from functools import partial
from typing import Annotated, Any, Literal
from urllib.parse import quote

from pydantic import BaseModel, Field, ValidationError
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from geocoord._errors import InputError, OutputWarning, RunError
from geocoord.formats._folder import Content
from geocoord.formats._text import LARGEST_FILE_BYTES
from geocoord.geography._plane import Plane
from geocoord.screening._result import Screening
from geocoord.study._result import Study
from geocoord.workbench import _calls as calls
from geocoord.workbench import _views as views
from geocoord.workbench._assets import assets
from geocoord.workbench._downloads import download
from geocoord.workbench._drops import Drops, TooLargeError, kept_name, limited
from geocoord.workbench._form import form, located
from geocoord.workbench._self_contained import check

_Route = Callable[[Request], Awaitable[object]]

_FORMATS = {"report": "pdf", "map": "html", "gis": "gpkg,qgz,kmz,geojson,csv,json"}


class Question(BaseModel):
    """The form, and whatever else one route needs."""

    station: dict[str, Any] = {}
    options: dict[str, Any] = {}
    drop: str | None = None
    """The files that the station may name."""
    given: int | None = None
    """The station of the command line that the form was filled from."""
    centre: tuple[Annotated[float, Field(ge=-90, le=90)], Annotated[float, Field(ge=-180, le=180)]] | None = None
    drawn_km: Annotated[float, Field(ge=1, le=20_000)] = 20_000
    symbol: str = ""
    others: tuple[str, str] = ("", "")
    """The drop and the name of a neighbour's list."""
    kind: Literal["station", "report", "map", "gis", "requests", "screening"] = "station"
    dispatched: str = ""
    final: bool = False
    also: str = ""

    def day(self) -> date:
        return calls.parse_date(self.dispatched, "Date of dispatch")


class Workbench:
    def __init__(self, drops: Drops, given: calls.Opened | None) -> None:
        self._drops, self._given, self._nothing = drops, given or calls.Opened(), drops.new()
        # The map layers' caches and GDAL's settings are not made for two threads.
        self._worker, self._turn = ThreadPoolExecutor(1), asyncio.Lock()
        self._last: tuple[calls.Entry, Study] | None = None

    def app(self) -> Starlette:
        questions = {
            "start": self._start,
            "open": self._open,
            "base": self._base,
            "preview": self._preview,
            "study": self._study,
            "screen": lambda question: views.screening_view(self._screening(question)),
            "margins": lambda question: calls.margins(self._entry(question), question.symbol),
            "download": self._download,
        }
        posts: dict[str, _Route] = {"drops": self._new_drop, "drops/{drop}": self._upload}
        posts |= {name: partial(self._ask, work) for name, work in questions.items()}
        routes = [Route(f"/api/{name}", partial(self._answer, one), methods=["POST"]) for name, one in posts.items()]
        return Starlette(routes=[*routes, Route("/", _asset), Route("/{name}", _asset)])

    async def _answer(self, route: _Route, request: Request) -> Response:
        """Whatever fails, the page gets a sentence and the server goes on."""
        try:
            found = await route(request)
            return found if isinstance(found, Response) else self._json(found)
        except ClientDisconnect:
            return Response(status_code=400)
        except InputError as error:
            path, problem = located(str(error), getattr(request.state, "station", {})) or (None, None)
            status = 413 if isinstance(error, TooLargeError) else 422
            return self._json({"error": str(error), "path": path, "problem": problem}, status)
        except (RunError, OSError) as error:
            return self._json({"error": str(error)}, 500)
        except Exception as error:
            if os.environ.get("GEOCOORD_DEBUG"):
                traceback.print_exc()
            mend = "Set GEOCOORD_DEBUG=1 to see where, and report it."
            return self._json({"error": f"geocoord failed unexpectedly ({error!r}). {mend}"}, 500)

    def _json(self, value: object, status: int = 200) -> Response:
        text = json.dumps(value, allow_nan=False, separators=(",", ":"))
        return Response(self._drops.unplaced(text), status, media_type="application/json")

    async def _in_turn(self, request: Request, work: Callable[..., Any], *arguments: object) -> Any:
        """A question that the page gave up while it waited is not worked on."""
        async with self._turn:
            if await request.is_disconnected():
                raise ClientDisconnect
            return await asyncio.get_running_loop().run_in_executor(self._worker, work, *arguments)

    async def _ask(self, work: Callable[[Question], object], request: Request) -> Any:
        chunks = limited(request.stream(), request.headers.get("content-length", ""), "The form", LARGEST_FILE_BYTES)
        try:
            question = Question.model_validate_json(b"".join([chunk async for chunk in chunks]))
        except ValidationError as error:
            raise InputError(f"The page's question cannot be read ({error.errors()[0]['msg']}). Reload it.") from None
        request.state.station = question.station
        return await self._in_turn(request, work, question)

    async def _new_drop(self, request: Request) -> object:
        return {"drop": self._drops.new()}

    async def _upload(self, request: Request) -> object:
        name, declared = request.query_params.get("name", ""), request.headers.get("content-length", "")
        checked = partial(self._in_turn, request, check)
        await self._drops.keep(request.path_params["drop"], name, request.stream(), declared, checked)
        self._last = None
        return {"name": kept_name(name)}

    def _start(self, question: Question) -> object:
        return {"form": form(), **views.opened_view(self._given)}

    def _open(self, question: Question) -> object:
        return views.opened_view(calls.read_dropped(self._drops.folder(question.drop or self._nothing)))

    def _entry(self, question: Question) -> calls.Entry:
        entries, number = self._given.entries, question.given
        given = entries[number].station if number is not None and 0 <= number < len(entries) else None
        station = calls.checked_station(question.station, self._drops.folder(question.drop or self._nothing), given)
        return calls.Entry(station, calls.checked_options(question.options))

    def _base(self, question: Question) -> object:
        boundaries = calls.boundaries_of(self._entry(question).station if question.station else None)
        return views.base_view(boundaries, Plane(*question.centre) if question.centre else None, question.drawn_km)

    def _preview(self, question: Question) -> object:
        entry = self._entry(question)
        found = calls.preview(entry.station, entry.options)
        return found and views.preview_view(found)

    def _study(self, question: Question) -> object:
        self._last = None
        return views.study_view(self._shown(question))

    def _shown(self, question: Question) -> Study:
        """The study of the form, which is mostly the one that the page was last given."""
        entry = self._entry(question)
        if not self._last or self._last[0] != entry:
            self._last = entry, calls.run(entry.station, entry.options)
        return self._last[1]

    def _screening(self, question: Question) -> Screening:
        path = self._drops.folder(question.others[0]) / kept_name(question.others[1])
        return calls.screened(self._shown(question), path, question.day() if question.dispatched else None)

    def _files(self, question: Question) -> Mapping[str, Content]:
        if question.kind == "station":
            return {"station.toml": calls.station_file(self._entry(question).station, question.station)}
        study = self._shown(question)
        if question.kind == "screening":
            day = question.day() if question.dispatched else None
            return calls.screening_files(study, self._screening(question), day)
        if question.kind != "requests":
            return calls.result_files(study, _FORMATS[question.kind])
        also = re.findall(r"[^\s,;]+", question.also)
        if files := calls.request_files(study, question.day(), final=question.final, also=also):
            return files
        raise InputError("There is no request to draft: no administration is listed.")

    def _download(self, question: Question) -> Response:
        with warnings.catch_warnings(record=True, action="always", category=OutputWarning) as caught:
            files = self._files(question)
            name, content = download(str(question.station["name"]), question.kind, files)
        flaws = list(dict.fromkeys(str(one.message) for one in caught if one.category is OutputWarning))
        headers = {
            "Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}",
            "Geocoord-Warnings": json.dumps(flaws),
        }
        return Response(content, headers=headers, media_type="application/octet-stream")


async def _asset(request: Request) -> Response:
    if found := assets().get(request.path_params.get("name", "index.html")):
        return Response(found[0], media_type=found[1])
    return PlainTextResponse("There is no such page.", 404)
