apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - secret.yaml
  - network-policy.yaml
  - broker.yaml
  - worker.yaml
  - volume.yaml
  - coordinator.yaml
