namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Keeps one problem from being listed twice.</summary>
internal static class FindingList
{
    /// <summary>Drops each finding that reads the same as an earlier one. A boot line that is written twice gives such a pair.</summary>
    public static IReadOnlyList<Finding> WithoutRepeats(IEnumerable<Finding> findings) =>
        [.. findings.DistinctBy(finding => (finding.Message, finding.Cure, finding.Place))];

    /// <summary>
    /// Adds what the running service has seen to what the checks predict. A problem that is in both lists stays where the checks put
    /// it, is marked as observed, and takes the worse of the two levels.
    /// </summary>
    public static IReadOnlyList<Finding> Merge(IEnumerable<Finding> predicted, IEnumerable<Finding> observed)
    {
        var merged = predicted.ToList();
        foreach (var finding in observed)
        {
            var index = merged.FindIndex(earlier => IsSameProblem(earlier, finding));
            if (index < 0)
            {
                merged.Add(finding);
                continue;
            }

            var worseLevel = finding.Level > merged[index].Level ? finding.Level : merged[index].Level;
            merged[index] = merged[index] with { Level = worseLevel, Observed = true };
        }

        return merged;
    }

    /// <summary>
    /// The places in the config are not compared, because the service may know no line for a problem, or a line of an older version
    /// of the file. The same words are two problems only when they are about different outputs.
    /// </summary>
    private static bool IsSameProblem(Finding one, Finding other)
    {
        var areAboutDifferentOutputs = one.Outputs.Count > 0 && other.Outputs.Count > 0 && !one.Outputs.Intersect(other.Outputs).Any();
        return one.Message == other.Message && !areAboutDifferentOutputs;
    }
}
