using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace V2GService.Domain;

/// <summary>The answer to a question. Its kind is the name of the question's field.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(FlexibilityAnswer), "flexibility")]
[JsonDerivedType(typeof(CapacityAnswer), "capacity")]
[JsonDerivedType(typeof(BusinessCaseAnswer), "businessCase")]
public abstract record Answer
{
    /// <summary>What is wrong with the site, or weakens the answer. Read these first.</summary>
    public ImmutableArray<Notice> Warnings { get; init; } = [];

    /// <summary>What the answer takes for granted.</summary>
    public ImmutableArray<Notice> Assumptions { get; init; } = [];
}
