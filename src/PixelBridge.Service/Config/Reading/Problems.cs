using PixelBridge.Output;

namespace PixelBridge.Service.Config.Reading;

/// <summary>Collects every error and warning of one reading, so that they can be mended in one go.</summary>
internal sealed class Problems
{
    /// <summary>A file with more than this is not a config with typos in it.</summary>
    private const int MostKept = 100;

    private readonly List<Problem> _errors = [];
    private readonly List<Problem> _warnings = [];

    public int ErrorCount { get; private set; }

    public bool IsFull => ErrorCount >= MostKept;

    public IReadOnlyList<Problem> Errors =>
        [
            .. _errors.Distinct().OrderBy(error => error.Line),
            .. IsFull ? [new Problem(0, "", $"Only the first {MostKept} errors are shown.")] : Array.Empty<Problem>(),
        ];

    public IReadOnlyList<Problem> Warnings => _warnings;

    public void Error(ConfigNode at, string message) => Error(new Problem(at.Line, at.Path, message));

    public void Error(Problem problem)
    {
        if (ErrorCount++ < MostKept)
        {
            _errors.Add(problem);
        }
    }

    public void Warn(ConfigNode at, Trouble trouble, string? output = null) => Warn(Problem.Warning(at.Line, at.Path, trouble, output));

    public void Warn(Problem warning) => _warnings.Add(warning);
}
