"""The paths under `/jobs`."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from tdvrp.service.http import shapes
from tdvrp.service.http.arguments import Content, Key, Name, TheService, body_of, within_limits
from tdvrp.service.http.responses import JsonResponse, file_response, plan_response

router = APIRouter(prefix="/jobs", tags=["jobs"])


@router.post("", response_model=shapes.Job, status_code=202, openapi_extra=body_of("Problem"))
def submit_job(
    service: TheService,
    content: Content,
    search: Annotated[shapes.JobQuery, Query()],
    key: Key = None,
) -> Any:
    """Queue a problem file, in YAML or JSON."""
    job = service.jobs.submit(content, within_limits(service, search), key)
    return JsonResponse(job, 202, {"Location": f"/jobs/{job['id']}"})


@router.get("", response_model=list[shapes.Job])
def list_jobs(service: TheService) -> Any:
    """List all jobs."""
    return JsonResponse(service.jobs.listing())


@router.get("/{job}", response_model=shapes.Job)
def get_job(service: TheService, job: Name) -> Any:
    """Say how a job stands."""
    return JsonResponse(service.jobs.describe(job))


@router.get("/{job}/plan")
def get_job_plan(service: TheService, job: Name) -> Response:
    """Return its best plan so far, as a `solution.json`."""
    version = service.jobs.describe(job)["version"]
    return plan_response(service.jobs.plan(job), version)


@router.post("/{job}/stop", response_model=shapes.Job)
def stop_job(service: TheService, job: Name) -> Any:
    """End it with its best plan so far."""
    return JsonResponse(service.jobs.stop(job))


@router.get("/{job}/results/{file:path}", response_class=Response)
def get_job_result(service: TheService, job: Name, file: str) -> Response:
    """Return a file for its best plan, such as `report.html`, `stops.csv` or `tours.geojson`."""
    service.jobs.plan(job)
    version = service.jobs.describe(job)["version"]
    return file_response(service.results("jobs:results", job, version), file, version)


@router.delete("/{job}", status_code=204)
def delete_job(service: TheService, job: Name) -> None:
    """End it, and delete it."""
    service.jobs.delete(job)
