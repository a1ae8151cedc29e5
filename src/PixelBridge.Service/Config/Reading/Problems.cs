using PixelBridge.Output;

namespace PixelBridge.Service.Config.Reading;

/// <summary>Collects every error and warning of one reading, so that the user can mend them all in one go.</summary>
internal sealed class Problems
{
    /// <summary>A file with more errors than this is probably not a config at all.</summary>
    private const int MostErrorsKept = 100;

    private readonly List<Problem> _errors = [];
    private readonly List<Problem> _warnings = [];

    /// <summary>How many errors have been reported, including those that were not kept.</summary>
    public int ErrorCount { get; private set; }

    public bool IsFull => ErrorCount >= MostErrorsKept;

    /// <summary>The errors in the order of their lines, each once.</summary>
    public IReadOnlyList<Problem> Errors
    {
        get
        {
            var errors = _errors.Distinct().OrderBy(error => error.Line).ToList();
            if (IsFull)
            {
                errors.Add(Problem.OfWholeFile($"Only the first {MostErrorsKept} errors are shown.", ProblemCodes.TooManyErrors));
            }

            return errors;
        }
    }

    public IReadOnlyList<Problem> Warnings => _warnings;

    /// <summary>Reports a bad value.</summary>
    public void Error(ConfigNode at, string message) => Error(Problem.At(at, message, ProblemCodes.BadValue));

    public void Error(Problem problem)
    {
        if (!IsFull)
        {
            _errors.Add(problem);
        }

        ErrorCount++;
    }

    public void Warn(ConfigNode at, Trouble trouble, string? output = null) => Warn(Problem.Warning(at.Line, at.Path, trouble, output));

    public void Warn(Problem warning) => _warnings.Add(warning);
}
