# Workers that follow the length of the queue, down to none when the run has ended.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: phyloweave
bases:
  - ../dedicated
resources:
  - scaling.yaml
