"""VROOM's interface, at the paths of vroom-express and of OpenRouteService."""

from fastapi import APIRouter, Response

from tdvrp.service.http.arguments import Content, TheService, body_of

router = APIRouter(tags=["vroom"])
_BODY = body_of("VroomRequest")


@router.post("/vroom/v0", openapi_extra=_BODY)
@router.post("/optimization", openapi_extra=_BODY)
@router.post("/", openapi_extra=_BODY)
def solve_vroom(service: TheService, content: Content) -> Response:
    """Answer a request in VROOM's JSON, as VROOM would."""
    answer = service.pools["vroom"].run("vroom:solve", content)
    return Response(answer, media_type="application/json")
