using V2GService.Api.Http;
using V2GService.Infrastructure;

namespace V2GService.Api.Questions;

/// <summary>A site and what is asked about it. Give instanceId or instance, and one of flexibility, capacity and businessCase.</summary>
internal sealed record QuestionRequest : PlanningQuestion
{
    /// <summary>The id of a stored instance.</summary>
    public Guid? InstanceId { get; init; }

    /// <summary>An instance to store and ask about.</summary>
    public Instance? Instance { get; init; }

    /// <summary>Throws every fault collected so far, with those of the question and of any instance in it.</summary>
    /// <param name="stored">The instance that instanceId names.</param>
    /// <param name="settings">The limits.</param>
    /// <param name="faults">They include one for a request with no instance.</param>
    public Lot Validate(Instance? stored, ServiceSettings settings, Faults faults)
    {
        QuestionRules.Check(this, faults, settings.Limits.MaxTimeLimitSeconds);
        if (Instance is not null)
        {
            new RequestReader(settings).Check(Instance, faults.Under("instance"));
        }

        faults.ThrowIfAny();
        var lot = Lot.From((Instance ?? stored)!);
        QuestionRules.CheckAgainst(lot, this, faults);
        faults.ThrowIfAny();
        return lot;
    }
}
