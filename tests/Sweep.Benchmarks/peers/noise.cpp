// The workloads with noise, as they would be written with OpenMP and <random>: a generator for each thread, and the same
// methods as Sweep's.
//   g++ -O3 -march=native -ffast-math -fopenmp noise.cpp -o noise
//   ./noise WORKLOAD POINTS REPLICATES     prints the mean of the final state
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <omp.h>
#include <random>
#include <string>

constexpr int Steps = 1000;

template <class Step> double mean_final(long points, long replicates, double from, double to, Step step) {
    double sum = 0;
#pragma omp parallel reduction(+ : sum)
    {
        std::mt19937_64 generator(1 + omp_get_thread_num());
        std::normal_distribution<double> normal;
#pragma omp for schedule(static)
        for (long run = 0; run < points * replicates; run++) {
            double parameter = from + (to - from) * (run / replicates) / (points - 1), n = 0.5;
            for (int i = 0; i < Steps; i++) n = step(n, parameter, normal(generator));
            sum += n;
        }
    }
    return sum / (points * replicates);
}

int main(int argc, char **argv) {
    if (argc != 4) return 2;
    long points = std::atol(argv[2]), replicates = std::atol(argv[3]);
    auto ricker = [](double n, double r, double z) { return n * std::exp(r * (1 - n) + 0.2 * z); };
    auto logistic = [](double n, double sigma, double z) {
        constexpr double h = 0.01, root = 0.1;
        double drift = n * (1 - n), kicked = n + sigma * n * (root * z + 0.5 * sigma * h * (z * z - 1));
        double predicted = std::max(kicked + h * drift, 0.0);
        return std::max(kicked + 0.5 * h * (drift + predicted * (1 - predicted)), 0.0);
    };
    std::printf("%.12g\n", std::string(argv[1]) == "sde" ? mean_final(points, replicates, 0.1, 0.5, logistic)
                                                         : mean_final(points, replicates, 0.5, 2.5, ricker));
}
