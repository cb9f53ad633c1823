"""L-BFGS for a batch of independent problems (Nocedal and Wright, algorithms 7.4 and 3.1).

`torch.optim.LBFGS` would treat the batch as one problem, with one step length and one curvature
model, so that a hologram would depend on the pictures rendered beside it.
"""

from collections import deque
from collections.abc import Callable

import torch
from torch import Tensor

# From K×D points and the K indices of their problems to K costs and K×D gradients.
Objective = Callable[[Tensor, Tensor], tuple[Tensor, Tensor]]
# A move s, the change y in the gradient, and 1 / sᵀy (0 where the pair is to be ignored).
Curvature = tuple[Tensor, Tensor, Tensor]

MEMORY = 6
SUFFICIENT_DECREASE = 1e-4
MAX_HALVINGS = 12


@torch.no_grad()
def minimise(objective: Objective, start: Tensor, iterations: int | Tensor) -> Tensor:
    """The N×D points reached from `start` after each problem's number of iterations."""
    counts = torch.as_tensor(iterations, device="cpu").expand(len(start))
    order = counts.argsort(descending=True, stable=True)
    problems = order.to(start.device)
    result = start[problems]
    point = result.clone()
    cost, gradient = objective(point, problems)
    scale = 1 / gradient.abs().amax(1, keepdim=True).clamp_min(1e-12)
    memory: deque[Curvature] = deque(maxlen=MEMORY)

    for done in range(int(counts.max())):
        active = int((counts > done).sum())
        point, cost, gradient, scale = (part[:active] for part in (point, cost, gradient, scale))
        recent = [(s[:active], y[:active], rho[:active]) for s, y, rho in memory]
        move = _direction(gradient, recent, scale)
        cost, new_gradient = _backtrack(objective, problems[:active], point, cost, gradient, move)
        change = new_gradient - gradient
        curvature, size = _dot(move, change), _dot(change, change)
        convex = curvature > 1e-12
        memory.append((move, change, torch.where(convex, 1 / curvature, 0)))
        scale = torch.where(convex, curvature / size, scale)
        point, gradient = point + move, new_gradient
        result[:active] = point
    return result[problems.argsort()]


def _dot(a: Tensor, b: Tensor) -> Tensor:
    return (a * b).sum(1, keepdim=True)


def _direction(gradient: Tensor, memory: list[Curvature], scale: Tensor) -> Tensor:
    """The two-loop recursion: minus the inverse Hessian estimate times the gradient."""
    direction = -gradient
    weights = []
    for s, y, rho in reversed(memory):
        weights.append(rho * _dot(s, direction))
        direction.addcmul_(weights[-1], y, value=-1)
    direction *= scale
    for (s, y, rho), weight in zip(memory, reversed(weights), strict=True):
        direction.addcmul_(weight - rho * _dot(y, direction), s)
    return direction


def _backtrack(
    objective: Objective,
    problems: Tensor,
    point: Tensor,
    cost: Tensor,
    gradient: Tensor,
    move: Tensor,
) -> tuple[Tensor, Tensor]:
    """Halve each `move` in place until it lowers its cost enough; return the new costs and slopes.

    A move that never does is set to zero, so no cost ever rises.
    """
    promised = SUFFICIENT_DECREASE * _dot(gradient, move).squeeze(1).clamp_max(0)
    new_cost, new_gradient = objective(point + move, problems)
    for halving in range(MAX_HALVINGS + 1):
        failed = (~(new_cost <= cost + promised)).nonzero().squeeze(1)
        if len(failed) == 0:
            break
        shrink = 0.5 if halving < MAX_HALVINGS else 0.0
        move[failed] *= shrink
        promised[failed] *= shrink
        moved = point[failed] + move[failed]
        new_cost[failed], new_gradient[failed] = objective(moved, problems[failed])
    return new_cost, new_gradient
